#pragma once

#include <memory>
#include <span>

#include "engine/fit/problem.hpp"

namespace episweep::fitting {

/// The model's value in each slot, series by series; NaN if the point failed.
using Prediction = std::span<const double>;

struct Predictions {
  std::size_t width = 0;
  std::vector<double> values;
  std::size_t out_of_steps = 0;  // how many points failed for that reason

  Prediction operator[](std::size_t point) const {
    return std::span(values).subspan(point * width, width);
  }
};

/// The model, compiled to give what was observed. Any thread may use it.
class Predictor {
 public:
  /// Rough solutions are enough to rank points; estimates and their slopes need fine ones.
  enum class Accuracy { rough, fine };

  /// An adaptive method gives up on a rough solution after `step_budget` steps, and on a fine one
  /// in proportion, unless the study sets `max_steps`. Throws InputError.
  Predictor(const Study& study, const Problem& problem, Accuracy accuracy, std::size_t step_budget);
  ~Predictor();

  /// Solves the points as one batch.
  Predictions operator()(std::span<const Point> points) const;

  const Problem& problem() const { return problem_; }
  /// By what share a prediction may jitter as the parameters change.
  double noise() const;
  /// About what a point costs, where a small discrete model costs 1. It is told from the model's
  /// size and never timed, so that every run searches the same points.
  double cost() const;

 private:
  struct Compiled;
  const Problem& problem_;
  std::unique_ptr<Compiled> compiled_;
};

}  // namespace episweep::fitting
