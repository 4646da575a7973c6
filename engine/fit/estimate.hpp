#pragma once

#include "engine/fit/scatter.hpp"

namespace episweep::fitting {

struct Interval {
  double low = 0;
  double high = 0;
  std::optional<double> bound;  // the one that the estimate sits on, if any
};

/// The best fit, and how far it can be trusted.
struct Estimate {
  Trial best;
  std::vector<double> prediction;
  Scatter scatter;
  std::vector<Interval> intervals;  // 95 %, by unknown
  /// A minimum apart from the best that the data do not rule out. The intervals cover it.
  std::optional<Trial> rival;
};

/// `minima` are the best first, and at least one.
Estimate estimate_from(std::vector<Trial> minima, const Predictor& predictor);

}  // namespace episweep::fitting
