#include "kernels/expr/derivative.hpp"

#include <algorithm>
#include <numbers>

#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep::expr {
namespace {

Expr chain_rule(const Node& node, const std::array<Expr, 3>& changes) {
  const Expr value(node);
  const auto [a, b, c] = node.operands;
  const auto [da, db, dc] = changes;
  switch (node.op) {
    case Op::add: return da + db;
    case Op::subtract: return da - db;
    case Op::multiply: return da * b + a * db;
    case Op::divide: return (da - value * db) / b;
    case Op::share: return (da - value * db) * select(b, 1 / b, 0);
    case Op::negate: return -da;
    case Op::abs: return select(a < 0, -da, da);
    case Op::min: return select(a < b, da, db);
    case Op::max: return select(a > b, da, db);
    // A root is infinitely steep at zero, which must not spoil an operand that stands still.
    case Op::sqrt: return share(0.5 * da, value);
    case Op::pow:
      return select(da, b * pow(a, b - 1) * da, 0) + select(value, value * log(a), 0) * db;
    case Op::select: return select(a, db, dc);
    case Op::exp: return value * da;
    case Op::log: return da / a;
    case Op::sin: return cos(a) * da;
    case Op::cos: return -sin(a) * da;
    case Op::tanh: return (1 - value * value) * da;
    case Op::erf: return 2 * std::numbers::inv_sqrtpi * exp(-a * a) * da;
    case Op::erfc: return -2 * std::numbers::inv_sqrtpi * exp(-a * a) * da;
    default: return 0;
  }
}

// Carries changes forward through the nodes under some roots.
class ForwardPass {
 public:
  explicit ForwardPass(std::span<const Expr> roots) : nodes_(nodes_under(roots)) {
    const auto position_of = [&](Expr e) { return e.is_constant() ? 0 : positions_.at(e.node()); };
    for (const Node* node : nodes_) {
      std::ranges::transform(node->operands, operands_.emplace_back().begin(), position_of);
      positions_[node] = operands_.size();
    }
    std::ranges::transform(roots, std::back_inserter(roots_), position_of);
  }

  Exprs along(std::span<const Expr> variables, std::span<const Expr> rates) const {
    Exprs changes(nodes_.size() + 1, 0);  // position 0 serves every constant
    for (std::size_t i = 0; i < variables.size(); ++i) {
      if (const std::size_t* found = positions_.find(variables[i].node()))
        changes[*found] = rates[i];
    }
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      const auto [a, b, c] = operands_[i];
      if (changes[a].is(0) && changes[b].is(0) && changes[c].is(0)) continue;
      changes[i + 1] = chain_rule(*nodes_[i], {changes[a], changes[b], changes[c]});
    }
    Exprs results;
    for (const std::size_t root : roots_) results.push_back(changes[root]);
    return results;
  }

 private:
  std::vector<const Node*> nodes_;
  NodeMap<std::size_t> positions_;
  std::vector<std::array<std::size_t, 3>> operands_;
  std::vector<std::size_t> roots_;
};

}  // namespace

Exprs derivatives_along(std::span<const Expr> roots, std::span<const Expr> variables,
                        std::span<const Expr> rates) {
  return ForwardPass(roots).along(variables, rates);
}

Expr derivative(Expr root, Expr variable) {
  return jacobian({&root, 1}, {&variable, 1}).front();
}

Exprs jacobian(std::span<const Expr> roots, std::span<const Expr> variables) {
  const ForwardPass pass(roots);
  const Expr one = 1;
  Exprs matrix(roots.size() * variables.size());
  for (std::size_t column = 0; column < variables.size(); ++column) {
    const Exprs changes = pass.along(variables.subspan(column, 1), {&one, 1});
    for (std::size_t row = 0; row < roots.size(); ++row) {
      matrix[row * variables.size() + column] = changes[row];
    }
  }
  return matrix;
}

}  // namespace episweep::expr
