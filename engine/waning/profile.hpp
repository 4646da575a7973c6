#pragma once

#include "engine/analysis/analysis.hpp"
#include "engine/waning/circumstance.hpp"

namespace episweep {

/// Computes the plan's profiles, in whichever form the wanings take.
Analysis analyse_profiles(const Plan& plan, const CircumstanceReader& reader);

}  // namespace episweep
