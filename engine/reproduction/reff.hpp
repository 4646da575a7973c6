// The effective reproduction number, inside the quantities of a trajectory.
#pragma once

#include "engine/analysis/analysis.hpp"

namespace episweep {

using Analyser = std::function<Analysis(const Plan&)>;

/// Calls `follow`, which analyses the trajectory, on a plan whose quantities no longer use
/// `Model::reff`. Throws InputError if `reff` has no meaning, or cannot be used as it is.
///
/// As a rule it becomes an expression of the states. If the matrix is too large for that, or needs
/// a survival curve, the states are recorded instead and the radius is worked out from them.
Analysis analyse_with_reff(const Plan& plan, const Analyser& follow);

}  // namespace episweep
