#pragma once

#include "engine/fit/estimate.hpp"

namespace episweep::fitting {

/// A warning for each reason not to take the estimates at face value.
std::vector<Diagnostic> doubts_about(const Estimate& estimate, const Problem& problem,
                                     const Place& fit_place);

}  // namespace episweep::fitting
