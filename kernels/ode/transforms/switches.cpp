#include "kernels/ode/transforms/switches.hpp"

#include <algorithm>

#include "kernels/expr/derivative.hpp"

namespace episweep::ode {
namespace {

using expr::Node;
using expr::Op;

bool is_stairs(Op op) {
  return op == Op::floor || op == Op::search;
}

bool is_switch(Op op) {
  return is_stairs(op) || op == Op::less || op == Op::less_equal || op == Op::equal;
}

// What a switch switches on.
Expr argument_of(Expr e) {
  return is_stairs(e.node()->op) ? e.operand(0) : e.operand(0) - e.operand(1);
}

// Where stair number `level` begins. A search has no first or last edge, and gives NaN there.
Expr edge_of(const Node& stairs, Expr level) {
  return stairs.op == Op::floor ? level : entry(*stairs.array, level - 1);
}

// A kink hides a comparison.
Expr expose_kink(Expr e) {
  if (e.is(Op::abs)) return select(e.operand(0) < 0, -e.operand(0), e.operand(0));
  if (e.is(Op::min)) return select(e.operand(0) < e.operand(1), e.operand(0), e.operand(1));
  if (e.is(Op::max)) return select(e.operand(0) > e.operand(1), e.operand(0), e.operand(1));
  return e;
}

class Freezer {
 public:
  explicit Freezer(Prepared& problem)
      : problem_(problem),
        time_(problem.system.time),
        has_time_({&time_, 1}),
        has_state_(problem.system.symbols()) {}

  Exprs operator()(const Exprs& roots, bool states_too) {
    return expr::rewrite(roots, [&](const Node& node, std::span<const Expr> operands) {
      const Expr e = expr::rebuild(node, operands);
      if (e.is_constant() || (has_state_(e) ? !states_too : !has_time_(e))) return e;
      if (is_switch(e.node()->op)) return freeze(e);
      const Expr exposed = has_state_(e) ? e : expose_kink(e);
      if (exposed.same_as(e) || !exposed.is(Op::select)) return e;
      return select(freeze(exposed.operand(0)), exposed.operand(1), exposed.operand(2));
    });
  }

  // The error control sees only what moves the states, so it would step over a wave in a
  // condition, or a bump in a rate while all is at rest.
  void limit_steps(const Exprs& roots) {
    constexpr double steps_per_span = 128;
    const auto limit = [&](Expr length) {
      problem_.longest_step = min(length, problem_.longest_step);
    };
    bool is_curved = false;
    for (const Node* node : expr::nodes_under(roots)) {
      const Expr e(*node);
      if (has_state_(e) || !has_time_(e) || is_switch(node->op) || is_linear(e)) continue;
      if ((e.is(Op::sin) || e.is(Op::cos)) && is_linear(e.operand(0))) {
        limit(1 / abs(derivative(e.operand(0), time_)));
      } else if (std::ranges::all_of(node->inputs(), [&](Expr x) { return is_linear(x); })) {
        is_curved = true;
      }
    }
    if (is_curved) limit((problem_.system.until - problem_.system.start) / steps_per_span);
  }

  void note_roughness(const Exprs& rates) {
    for (const Node* node : expr::nodes_under(rates)) {
      const Expr e(*node);
      if (is_switch(node->op) && has_state_(argument_of(e))) problem_.is_rough = true;
    }
  }

 private:
  bool is_linear(Expr e) { return !has_time_(derivative(e, time_)); }

  Expr freeze(Expr e) {
    if (e.is_constant()) return e;
    const Expr argument = argument_of(e);
    if (!has_time_(argument) && !has_state_(argument)) return e;
    const auto [known, is_new] = variables_.try_emplace(e.node());
    if (!is_new) return known->second;

    const Expr variable = known->second = problem_.system.graph->variable();
    const bool is_solvable = !has_state_(argument) && is_linear(argument);
    const Expr value = is_solvable ? solve(e, variable) : watch(e, variable);
    // A switch inside this one is set in the same breath.
    problem_.frozen.set(variable, newest_(value));
    newest_.set(variable, problem_.frozen.values.back());
    return variable;
  }

  // The value follows from the root, not from the argument, so that rounding cannot part the two.
  Expr solve(Expr e, Expr variable) {
    const Node& node = *e.node();
    const Expr now = just_after(time_);
    const Expr slope = derivative(argument_of(e), time_);
    const Expr offset = expr::Substitution().set(time_, 0)(argument_of(e));
    const Expr value_now = expr::Substitution().set(time_, now)(e);
    if (is_stairs(node.op)) {
      const auto end_of = [&](Expr level) {
        return (edge_of(node, level + (slope > 0)) - offset) / slope;
      };
      problem_.switch_times.push_back(end_of(variable));
      const Expr is_over = both(slope, end_of(value_now) <= now);
      return value_now + select(is_over, select(slope > 0, 1, -1), 0);
    }
    if (node.op == Op::equal) return select(slope, 0, value_now);
    const Expr root = -offset / slope;
    problem_.switch_times.push_back(root);
    return select(slope > 0, now < root, select(slope < 0, root <= now, value_now));
  }

  Expr watch(Expr e, Expr variable) {
    const Node& node = *e.node();
    const Expr x = e.operand(0);
    const bool has_stairs = is_stairs(node.op);
    problem_.triggers.push_back(
        has_stairs ? either(x < edge_of(node, variable), edge_of(node, variable + 1) <= x) : e);
    problem_.trigger_states.push_back(has_stairs ? 0 : variable);
    return e;
  }

  Prepared& problem_;
  Expr time_;
  expr::Dependence has_time_;
  expr::Dependence has_state_;
  std::unordered_map<const Node*, Expr> variables_;
  expr::Substitution newest_;
};

}  // namespace

void freeze_switches(Prepared& problem, const std::vector<std::size_t>& integrals) {
  Freezer freeze(problem);
  std::vector<Expr*> integrands;
  integrands.reserve(integrals.size());
  for (const std::size_t i : integrals) integrands.push_back(&problem.system.states[i].rate);
  transform(integrands, [&](const Exprs& roots) { return freeze(roots, true); });
  transform(stepped_places(problem), [&](const Exprs& roots) {
    Exprs smooth = freeze(roots, false);
    Exprs watched = problem.triggers;
    watched.insert(watched.end(), smooth.begin(), smooth.end());
    freeze.limit_steps(watched);
    return smooth;
  });
  freeze.note_roughness(problem.system.rates());
}

}  // namespace episweep::ode
