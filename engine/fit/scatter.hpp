// How the data lie about the fit, and what that allows the estimates.
#pragma once

#include "engine/fit/polish.hpp"

namespace episweep::fitting {

struct Scatter {
  /// How far the loss may rise within a 95 % interval; infinite if there are too few data to say.
  double allowance = 0;
  /// From the Fisher information. Infinite for an unknown that the others can stand in for.
  std::vector<double> standard_errors;
  std::vector<bool> borders_failure;  // by parameter: the model fails just beside the estimate

  double degrees_of_freedom = 0;
  double dispersion = 0;   // Pearson's statistic for each degree of freedom
  double correlation = 0;  // of successive residuals; 0 where they are only the solver's errors
};

Scatter scatter_about(const Trial& best, const Predictor& predictor);

}  // namespace episweep::fitting
