#pragma once

#include <span>
#include <vector>

namespace episweep::orbits {

/// Each state's values at the same consecutive steps.
using Stretch = std::vector<std::span<const double>>;

/// The number of steps after which the stretch repeats, up to half its length; NaN if there is
/// none. A state that is shrinking, and is a negligible share of `size`, counts as zero.
double period_of(const Stretch& stretch, double size);

}  // namespace episweep::orbits
