#pragma once

#include "engine/waning/mechanism.hpp"

namespace episweep {

/// The problem with what `after` adds: the departures, the states behind them, and what events do
/// to those. `terms` has one entry for each waning, and the problem has their inputs already. If
/// any is on the grid, it gains the inputs and the clock of `GridStates`. Throws InputError.
ode::Problem with_wanings(ode::Problem problem, const Model& model,
                          std::span<const FormTerms> terms);

}  // namespace episweep
