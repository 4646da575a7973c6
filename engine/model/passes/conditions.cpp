// Warns of a condition that holds for an instant only, which no step would land on.
#include <algorithm>
#include <unordered_set>

#include "engine/model/passes/draft.hpp"

namespace episweep::planning {
namespace {

// The operands whose gradual change shows in the node's own value.
std::span<const Expr> passed_through(const expr::Node& node) {
  switch (node.op) {
    case expr::Op::floor:
    case expr::Op::less:
    case expr::Op::less_equal:
    case expr::Op::equal:
    case expr::Op::search: return {};
    case expr::Op::select: return node.inputs().subspan(1);
    default: return node.inputs();
  }
}

// A comparison with zero is let pass: it is how `not` is built, and a compartment can rest there.
bool is_fleeting(const Model& model, Expr condition) {
  std::unordered_set<const expr::Node*> gradual{model.time.node(), model.reff.node()};
  for (const State& state : model.states) {
    if (!state.rate.is(0)) gradual.insert(state.symbol.node());
  }
  const auto is_gradual = [&](Expr value) { return gradual.contains(value.node()); };
  for (const expr::Node* node : expr::nodes_under({&condition, 1})) {
    if (std::ranges::any_of(passed_through(*node), is_gradual)) gradual.insert(node);
    if (node->op != expr::Op::equal) continue;
    const Expr a = node->operands[0];
    const Expr b = node->operands[1];
    if ((is_gradual(a) || is_gradual(b)) && !a.same_as(b) && !a.is(0) && !b.is(0)) return true;
  }
  return false;
}

}  // namespace

void review_conditions(Draft& draft) {
  if (draft.model.is_discrete) return;
  const auto review = [&](Expr condition, const Place& place) {
    if (!is_fleeting(draft.model, condition)) return;
    draft.warn(place, "`==` holds for an instant only here, and is likely to be missed",
               "use `>=` or `<=`; for an event at a known time, use `at`");
  };
  for (std::size_t index = 0; index < draft.model.events.size(); ++index) {
    if (const auto& when = draft.model.events[index].when) {
      review(*when, draft.study.events[index].when->place);
    }
  }
  for (const Quantity& quantity : draft.plan.quantities) {
    if (quantity.measure == Measure::first_time || quantity.measure == Measure::last_time) {
      review(quantity.subject, quantity.place);
    }
  }
}

}  // namespace episweep::planning
