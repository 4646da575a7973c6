#pragma once

#include "engine/fit/predictor.hpp"

namespace episweep::fitting {

/// The model's mean for each datum at one point, and how it changes with each parameter.
struct Slopes {
  std::vector<double> means;
  std::vector<std::vector<double>> columns;  // zero where neither neighbour can be solved
  std::vector<bool> borders_failure;         // the model fails just beside the point
};

/// Central differences, all solved as one batch. Each step is sized by its effect on the
/// prediction, so units do not matter, and is remembered for the next point.
class Differences {
 public:
  Differences(const Predictor& predictor, const Point& first);

  /// The point must be one that can be solved.
  Slopes at(const Point& point);

  /// About how large a column's error is, relative to the column.
  double accuracy() const { return effect_ * effect_ + predictor_.noise() / effect_; }

 private:
  std::vector<Point> stencil(const Point& point) const;
  bool resize_step(std::size_t parameter, double value, const Slopes& slopes);

  const Predictor& predictor_;
  double effect_;  // the share by which a step should change the prediction
  std::vector<double> steps_;
};

}  // namespace episweep::fitting
