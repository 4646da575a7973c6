#pragma once

#include "engine/analysis/analysis.hpp"

namespace episweep {

/// Computes `equilibrium`, `stability`, `eigenvalue`, `period`, `equilibrium_count`, `reached` and
/// `settled`. Throws InputError if the model has no equilibria by its nature.
Analysis analyse_equilibria(const Plan& plan);

}  // namespace episweep
