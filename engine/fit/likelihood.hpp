// Each loss as a sum of squared residuals, plus a part that the model cannot change. For counts
// these are deviance residuals, so least squares finds the greatest likelihood.
#pragma once

#include "engine/fit/predictor.hpp"

namespace episweep::fitting {

class Likelihood {
 public:
  /// The least mean that a count is given, so that every loss is finite.
  static constexpr double least_mean = 1e-100;

  /// With the size that `point` holds, if the loss has one.
  Likelihood(const Problem& problem, const Point& point);

  double residual(double mean, double value) const;
  /// Of the residual, by the mean.
  double slope(double mean, double value) const;
  /// Of a datum about this mean; 1 under `squares`.
  double variance(double mean) const;

  /// The sum of squared residuals; infinite if the point failed.
  double deviance(Prediction prediction) const;
  /// That sum under `squares`, and else the negative log-likelihood.
  double loss(Prediction prediction) const;

 private:
  double squared_residual(double mean, double value) const;
  double loss_of_perfect_fit(double value) const;

  const Problem& problem_;
  double size_ = 0;
};

/// The size of the negative binomial that suits these means best.
double best_size(const Problem& problem, Prediction prediction);

}  // namespace episweep::fitting
