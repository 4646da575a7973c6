// Trajectories of a model with `after` flows. docs/waning.md describes the methods.
#pragma once

#include "engine/analysis/trajectory.hpp"

namespace episweep {

/// Checks the laws, and gives the parts that compute the trajectory's quantities and the profiles.
/// Throws InputError.
std::vector<Analysis> analyse_waning(const Plan& plan, const Trajectory& trajectory);

}  // namespace episweep
