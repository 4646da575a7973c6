#pragma once

#include "engine/waning/mechanism.hpp"

namespace episweep {

/// The problem with what `after` adds: the departures, the states behind them, and what events do
/// to those. `terms` has one entry for each waning, and the problem has their inputs already. If
/// any is on the grid, it gains the inputs and the clock of `GridStates`. Throws InputError.
ode::Problem with_wanings(ode::Problem problem, Model model, std::vector<FormTerms> terms);

/// Where a problem keeps the study's expressions of the states.
std::vector<Expr*> user_places(ode::Problem& problem);

}  // namespace episweep
