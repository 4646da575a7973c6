#pragma once

#include "engine/analysis/analysis.hpp"

namespace episweep {

/// The result file that a plan gives.
Layout result_layout(const Plan& plan, const Analysis& analysis);

}  // namespace episweep
