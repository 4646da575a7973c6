// Studies that can be solved, but not as well as their author may think.
#pragma once

#include "engine/waning/checks.hpp"

namespace episweep {

/// Compares the study's step, if it has one, with the model's rates at the start of these points.
void warn_of_coarse_step(const Plan& plan, const std::vector<TrialPoint>& trials,
                         std::vector<Diagnostic>& warnings);

/// Under a law such as `lognormal`, the last few of a wave stay infected for far longer than any
/// form can follow. In a deep trough it is they who start the next wave.
void warn_of_long_tails(const Plan& plan, const std::vector<TrialPoint>& trials,
                        std::vector<Diagnostic>& warnings);

}  // namespace episweep
