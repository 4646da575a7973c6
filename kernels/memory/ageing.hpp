// The inner loop of the transport scheme.
#pragma once

#include "kernels/memory/history.hpp"

namespace episweep::memory {

/// The members that are still there, in a block of ages, youngest first.
struct alignas(64) Density {
  std::array<double, block_steps> amount{};
  std::array<double, block_steps> tilt{};
};

/// `AgeWeights` per member still there, padded with zeros to whole blocks and one more. All but
/// `staying` are empty in the first-order scheme.
struct AgeShares {
  std::vector<double> staying;
  std::vector<double> average;
  std::vector<double> tilt_at_end;
  std::vector<double> tilt_average;
};

/// Scales the densities by `kept` and ages them by a block of steps, adding up the outlook at
/// each. The first of them begins at `first_age`.
void age_densities(std::span<Density> densities, double kept, const AgeShares& shares,
                   std::size_t first_age, OutlookBlock& outlooks);

}  // namespace episweep::memory
