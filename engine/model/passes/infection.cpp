// Which compartments carry infection, which flows into them are not new, and the equilibria.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "engine/model/passes/draft.hpp"

namespace episweep::planning {
namespace {

void mark_relapses(Draft& draft, const Arrow& arrow) {
  const auto states_at = [&](const Syntax& end) {
    if (end.kind == Syntax::Kind::nowhere)
      return std::set<std::optional<std::size_t>>{std::nullopt};
    const std::vector<std::size_t> states = states_named(draft.names, end);
    return std::set<std::optional<std::size_t>>(states.begin(), states.end());
  };
  const auto sources = states_at(arrow.source);
  const auto targets = states_at(arrow.target);
  draft.translate.require_flow(arrow.source, arrow.target, arrow.place);
  const auto is_infected = [&](const std::optional<std::size_t>& state) {
    return state && draft.model.states[*state].is_infected;
  };
  if (std::ranges::none_of(targets, is_infected)) {
    throw InputError(arrow.place, "this flow does not lead into an infected compartment",
                     "remove it from `not_new`, or add its target to `infected`");
  }
  for (Flow& flow : draft.model.flows) {
    if (sources.contains(flow.from) && targets.contains(flow.to)) flow.is_relapse = true;
  }
  for (Waning& waning : draft.model.wanings) {
    if (sources.contains(waning.from) && targets.contains(waning.to)) waning.is_relapse = true;
  }
}

NamedEquilibrium equilibrium_of(const Draft& draft, const Study::Equilibrium& given) {
  std::set<std::size_t> positive;
  for (const Syntax& reference : given.positive) {
    for (const std::size_t state : states_named(draft.names, reference)) {
      if (!draft.model.states[state].is_infected) {
        throw InputError(reference.place,
                         fmt::format("`{}` is not infected", draft.model.states[state].name),
                         "an equilibrium lists only compartments from [model] `infected`");
      }
      positive.insert(state);
    }
  }
  return {given.name.text, given.name.place, {positive.begin(), positive.end()}};
}

}  // namespace

void resolve_infection(Draft& draft) {
  for (const Syntax& reference : draft.study.model.infected) {
    for (const std::size_t state : states_named(draft.names, reference)) {
      draft.model.states[state].is_infected = true;
    }
  }
  for (const Arrow& arrow : draft.study.model.not_new) mark_relapses(draft, arrow);
  for (const Study::Equilibrium& equilibrium : draft.study.equilibria) {
    draft.model.equilibria.push_back(equilibrium_of(draft, equilibrium));
  }
}

}  // namespace episweep::planning
