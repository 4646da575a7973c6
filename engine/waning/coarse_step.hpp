#pragma once

#include "engine/waning/checks.hpp"

namespace episweep {

/// Compares the study's step, if it has one, with the model's rates at the start of these points.
void warn_of_coarse_step(const Plan& plan, const std::vector<TrialPoint>& trials,
                         std::vector<Diagnostic>& warnings);

}  // namespace episweep
