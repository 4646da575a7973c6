// One round of Levenberg-Marquardt steps within the bounds.
#pragma once

#include <optional>

#include "engine/fit/slopes.hpp"

namespace episweep::fitting {

struct Descent {
  bool in_logarithms = false;  // of those parameters that cannot be negative
  bool is_cautious = false;
  double tolerance = 0;
  std::optional<std::size_t> held;
};

/// Moves `point`, which must be one that can be solved, to where the deviance is no larger.
void descend(const Predictor& predictor, Differences& differences, const Descent& descent,
             Point& point);

}  // namespace episweep::fitting
