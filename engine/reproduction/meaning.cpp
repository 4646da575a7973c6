#include "engine/reproduction/meaning.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kernels/expr/derivative.hpp"

namespace episweep {
namespace {

constexpr const char* use_reff =
    "`initial(reff)` is the number at the start, and `series(reff)` follows it";

void require_constant_rates(const Dynamics& dynamics, const Place& place) {
  expr::Dependence is_timed({&dynamics.model.time, 1});
  const Exprs changes = dynamics.without(dynamics.is_carrier, dynamics.changes);
  const Exprs carriers = pick(dynamics.states, indices_of(dynamics.is_carrier));
  Exprs any_rates;
  for (std::size_t j = 0; j < carriers.size(); ++j)
    any_rates.push_back(dynamics.model.graph->variable());
  const Exprs spread = dynamics.without(dynamics.is_carrier,
                                        derivatives_along(dynamics.changes, carriers, any_rates));

  for (const std::size_t i : dynamics.active) {
    const bool moves = dynamics.is_carrier[i]
                           ? is_timed(spread[i])
                           : is_timed(changes[i]) && !dynamics.model.disease_free;
    if (!moves) continue;
    throw InputError(place,
                     fmt::format("there is no one threshold of invasion, since the rate of `{}` "
                                 "depends on `t`",
                                 dynamics.model.states[i].name),
                     use_reff);
  }
}

void check_events(const Dynamics& dynamics, const Place& place, std::vector<Diagnostic>& warnings) {
  if (dynamics.model.disease_free) return;
  for (const Event& event : dynamics.model.events) {
    const auto matters = [&](const auto& assignment) {
      return !dynamics.is_carrier[assignment.first] && !dynamics.is_idle[assignment.first];
    };
    if (std::ranges::none_of(event.set, matters)) continue;
    if (event.every) {
      throw InputError(place,
                       "there is no disease-free rest state, since an event repeats for ever",
                       fmt::format("give a state in [disease_free]; or {}", use_reff));
    }
    if (!warnings.empty()) continue;
    warnings.push_back({place, "this is the value before any event", use_reff});
  }
}

// Relapse from a compartment outside `infected` has no derivative by the infected, so R0 would
// silently miss it.
void warn_of_relapse(const Dynamics& dynamics, std::vector<Diagnostic>& warnings) {
  const Model& model = dynamics.model;
  for (const Flow& flow : model.flows) {
    if (!flow.from || !flow.to || dynamics.is_carrier[*flow.from]) continue;
    const auto is_recovery = [&](const Flow& other) {
      return other.to == flow.from && other.from && dynamics.is_carrier[*other.from];
    };
    if (!model.states[*flow.to].is_infected || std::ranges::none_of(model.flows, is_recovery))
      continue;
    if (dynamics.without(dynamics.is_carrier, dynamics.at_rest(Exprs{flow.amount})).front().is(0))
      continue;
    warnings.push_back(
        {flow.place, "this flow needs no infected, so R0 does not count it",
         fmt::format(R"(if it is a relapse, say so under [model]: not_new = ["{} -> {}"])",
                     model.states[*flow.from].name, model.states[*flow.to].name)});
    return;
  }
}

}  // namespace

std::vector<Diagnostic> check_threshold(const Dynamics& dynamics, const Place& place) {
  require_constant_rates(dynamics, place);
  std::vector<Diagnostic> warnings;
  check_events(dynamics, place, warnings);
  warn_of_relapse(dynamics, warnings);
  return warnings;
}

}  // namespace episweep
