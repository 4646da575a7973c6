// From a point to the bottom of its valley.
#pragma once

#include <optional>

#include "engine/fit/predictor.hpp"

namespace episweep::fitting {

struct Trial {
  Point point;
  double loss = 0;          // infinite where the model fails
  bool is_settled = false;  // the last round of polishing gained nothing
};

struct Polishing {
  int rounds = 40;
  double tolerance = 1e-12;         // the share of the deviance that is not worth gaining
  std::optional<std::size_t> held;  // an unknown that keeps its value
  bool starts_far = false;          // so the first steps should be cautious
};

Trial polish(const Predictor& predictor, Point point, const Polishing& options);

}  // namespace episweep::fitting
