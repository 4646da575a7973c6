#pragma once

#include "engine/analysis/analysis.hpp"
#include "engine/waning/circumstance.hpp"

namespace episweep {

/// Adds `survival/NAME` to the result, for each compartment that is left by `after`. A curve that
/// changes from point to point gains the axes that change it, with at most a few values each.
Analysis survival_curves(const Plan& plan, CircumstanceReader& reader);

}  // namespace episweep
