// A survival curve: the chance of still being there, by the time since entry.
#pragma once

#include "kernels/memory/piecewise.hpp"

namespace episweep::memory {

struct Curve {
  enum class Fault { none, not_a_number, out_of_range, rises, too_rough };

  struct Jump {
    double age = 0;
    double size = 0;
  };

  Fault fault = Fault::none;
  double fault_age = 0;

  double start = 0;    // the value just after entry
  double plateau = 0;  // the share that stays for ever
  Piecewise fading;    // the rest, until it is below 1e-16
  std::vector<Jump> jumps;
  double half_life = 1;  // of the fading part

  double operator()(double age) const { return plateau + fading(age); }
  /// The first age at which the fading part is down to `level`.
  double age_at(double level) const;
};

/// Finds the curve's time scale by itself. `corners` are ages at which it may not be smooth: they
/// save work, and place jumps exactly.
Curve make_curve(const Sampler& survival, std::span<const double> corners = {});

}  // namespace episweep::memory
