#include "engine/waning/formula.hpp"

#include <cmath>

#include "kernels/expr/derivative.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep {
namespace {

using expr::Op;

constexpr double most_repeats = 100'000;

Exprs inputs_used(const Model& model, Expr expression) {
  Exprs used = model.input_symbols();
  std::erase_if(used, [&](Expr input) { return !expr::depends_on(expression, input); });
  return used;
}

Exprs followed_by(Exprs list, Expr last) {
  list.push_back(last);
  return list;
}

// Each root is one Newton step from zero, which is exact for a linear switch.
Exprs switches_of(Expr expression, Expr variable, std::size_t& period_count) {
  expr::Dependence moves({&variable, 1});
  expr::Substitution at_zero;
  at_zero.set(variable, 0);
  Exprs periods;
  Exprs roots;
  for (const expr::Node* node : expr::nodes_under({&expression, 1})) {
    const Op op = node->op;
    const bool compares = op == Op::less || op == Op::less_equal || op == Op::min || op == Op::max;
    const bool bends = op == Op::abs || op == Op::floor || op == Op::search;
    if (!(compares || bends) || !moves(Expr(*node))) continue;
    const Expr gap = compares ? node->operands[0] - node->operands[1] : node->operands[0];
    const Expr value = at_zero(gap);
    const Expr slope = at_zero(expr::derivative(gap, variable));
    if (op == Op::floor) periods.push_back(1 / abs(slope));
    for (const double level : op == Op::search ? *node->array : expr::Array{0}) {
      roots.push_back((level - value) / slope);
    }
  }
  period_count = periods.size();
  periods.insert(periods.end(), roots.begin(), roots.end());
  return periods;
}

}  // namespace

Formula::Formula(const Model& model, Expr expression, Expr variable)
    : arguments_(inputs_used(model, expression)),
      values_(*model.graph, followed_by(arguments_, variable), {&expression, 1}),
      switches_(*model.graph, arguments_, switches_of(expression, variable, period_count_)) {}

memory::Sampler Formula::sampler(std::span<const double> arguments) const {
  return [this, fixed = std::vector(arguments.begin(), arguments.end()),
          frame = std::make_shared<lanes::Frame>(values_.make_frame())](std::span<const double> x,
                                                                        std::span<double> y) {
    std::vector<double> repeated;
    for (const double value : fixed) repeated.insert(repeated.end(), x.size(), value);
    std::vector<const double*> columns;
    for (std::size_t i = 0; i < fixed.size(); ++i) columns.push_back(&repeated[i * x.size()]);
    columns.push_back(x.data());
    values_(*frame, x.size(), columns, std::array{y.data()});
  };
}

std::vector<double> Formula::corners(std::span<const double> arguments, double low,
                                     double high) const {
  const std::vector<double> switches = switches_.at(arguments);
  std::vector<double> corners;
  for (const double root : std::span(switches).subspan(period_count_)) {
    if (low < root && root < high) corners.push_back(root);
    for (const double period : std::span(switches).first(period_count_)) {
      const double first = std::ceil((low - root) / period);
      const double count = std::floor((high - root) / period) - first + 1;
      for (int i = 0; i < count && count < most_repeats; ++i) {
        corners.push_back(root + (first + i) * period);
      }
    }
  }
  return corners;
}

std::optional<Expr> growth_rate_of(Expr expression, Expr variable) {
  expr::Dependence moves({&variable, 1});
  std::unordered_map<const expr::Node*, Expr> rates;
  const auto known = [&](Expr e) -> std::optional<Expr> {
    if (!moves(e)) return 0;
    const auto found = rates.find(e.node());
    return found == rates.end() ? std::optional<Expr>() : found->second;
  };
  for (const expr::Node* node : expr::nodes_under({&expression, 1})) {
    if (!moves(Expr(*node))) continue;
    const auto [a, b, c] = node->operands;
    const std::optional<Expr> of_a = known(a);
    const std::optional<Expr> of_b = known(b);
    const bool is_power = node->op == Op::exp || (node->op == Op::pow && !moves(a));
    if (is_power) {
      const Expr slope = expr::derivative(node->op == Op::exp ? a : b * log(a), variable);
      if (!moves(slope)) rates.emplace(node, slope);
    } else if (node->op == Op::multiply || node->op == Op::divide || node->op == Op::share) {
      if (of_a && of_b)
        rates.emplace(node, node->op == Op::multiply ? *of_a + *of_b : *of_a - *of_b);
    } else if (node->op != Op::variable && node->op != Op::add && node->op != Op::subtract &&
               node->op != Op::negate) {
      return {};  // a step has a flat derivative, and would pass for linear
    }
  }
  return known(expression);
}

}  // namespace episweep
