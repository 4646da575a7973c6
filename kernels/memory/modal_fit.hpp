// A survival curve as a short sum of exponentials.
#pragma once

#include "kernels/memory/curve.hpp"

namespace episweep::memory {

/// The real part of weight × exp(-rate × age). A complex one stands for a conjugate pair.
struct Mode {
  Complex rate;
  Complex weight;

  bool is_real() const { return rate.imag() == 0; }
};

/// The real ones come first, slowest first. The weights add up to the curve's start.
using Modes = std::vector<Mode>;

double sum_at(const Modes& modes, double age);

/// About the fewest modes that stay within `tolerance` of the curve, checked on a finer grid than
/// they were fitted on. Below a tenth of the half-life the allowance grows as 1 / age, since ever
/// fewer members are that young. Empty if there are none.
std::optional<Modes> fit_modes(const Curve& curve, double tolerance);

}  // namespace episweep::memory
