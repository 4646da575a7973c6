#pragma once

#include <cmath>
#include <utility>

namespace episweep::ode {

/// A place where a curve may turn. Between two that follow each other it is monotonic.
struct Knot {
  double time = NAN;
  double value = NAN;
  double depth = 0;  // orders values that have underflowed

  bool is_below(const Knot& other) const {
    return value < other.value || (value == 0 && other.value == 0 && depth < other.depth);
  }
};

/// The highs and lows of a curve, from its knots in the order of time.
class Relief {
 public:
  /// A rise or a fall within this of the curve's height is a ripple, and makes no peak.
  struct Ripple {
    double relative = 0;
    double absolute = 0;
  };

  /// True if this shows that `latest_peak` was one.
  bool add(const Knot& knot, Ripple ripple) {
    if (std::isnan(knot.value)) is_undefined = true;
    if (std::exchange(is_empty, false)) highest = lowest = turn_ = knot;
    if (highest.is_below(knot)) highest = knot;
    if (knot.is_below(lowest)) lowest = knot;

    const double retreat = is_rising_ ? turn_.value - knot.value : knot.value - turn_.value;
    if (retreat < 0) turn_ = knot;
    const double height = std::abs(is_rising_ ? turn_.value : knot.value);
    if (!(retreat > ripple.relative * height + ripple.absolute)) return false;
    if (is_rising_) {
      latest_peak = turn_;
      ++peak_count;
    }
    turn_ = knot;
    return std::exchange(is_rising_, !is_rising_);
  }

  Knot highest;
  Knot lowest;
  Knot latest_peak;
  int peak_count = 0;
  bool is_empty = true;
  bool is_undefined = false;

 private:
  Knot turn_;  // the furthest that the present rise or fall has gone
  bool is_rising_ = false;
};

}  // namespace episweep::ode
