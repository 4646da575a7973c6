#include "engine/fit/polish.hpp"

#include <cmath>
#include <utility>

#include "engine/fit/descent.hpp"
#include "engine/fit/likelihood.hpp"

namespace episweep::fitting {
namespace {

struct Standing {
  double loss = 0;
  double deviance = 0;
};

/// A negative binomial's size barely moves the best means, so it is refitted between rounds.
Standing refit_size(const Predictor& predictor, Point& point, const Polishing& options) {
  const Problem& problem = predictor.problem();
  const Predictions predictions = predictor({&point, 1});
  const bool is_solved = std::isfinite(Likelihood(problem, point).deviance(predictions[0]));
  if (problem.has_size() && options.held != problem.parameter_count && is_solved) {
    point.back() = best_size(problem, predictions[0]);
  }
  const Likelihood likelihood(problem, point);
  return {likelihood.loss(predictions[0]), likelihood.deviance(predictions[0])};
}

}  // namespace

Trial polish(const Predictor& predictor, Point point, const Polishing& options) {
  const double tolerance = std::max(options.tolerance, predictor.noise() / 10);
  Differences differences(predictor, point);
  Standing now = refit_size(predictor, point, options);
  bool is_settled = false;
  for (int round = 0; round < options.rounds && std::isfinite(now.loss) && !is_settled; ++round) {
    // A valley that curves in the parameters is often straight in their logarithms, or the reverse.
    const Descent descent{.in_logarithms = round % 2 == 0,
                          .is_cautious = options.starts_far && round == 0,
                          .tolerance = tolerance,
                          .held = options.held};
    descend(predictor, differences, descent, point);
    const Standing before = std::exchange(now, refit_size(predictor, point, options));
    is_settled = round > 0 && before.loss - now.loss <= 10 * tolerance * now.deviance;
  }
  return {point, now.loss, is_settled};
}

}  // namespace episweep::fitting
