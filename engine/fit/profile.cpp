#include "engine/fit/profile.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/fit/likelihood.hpp"

namespace episweep::fitting {
namespace {

/// The point on the line through the last two where the profiled unknown has `value`.
Point extrapolated(const Point& earlier, const Point& last, std::size_t profiled, double value,
                   const Problem& problem, bool in_logarithms) {
  const auto is_logarithmic = [&](std::size_t j) {
    return in_logarithms && earlier[j] > 0 && last[j] > 0 && (j != profiled || value > 0);
  };
  const auto scaled = [&](std::size_t j, double x) { return is_logarithmic(j) ? std::log(x) : x; };
  const auto advance = [&](std::size_t j) { return scaled(j, last[j]) - scaled(j, earlier[j]); };
  const double strides =
      (scaled(profiled, value) - scaled(profiled, last[profiled])) / advance(profiled);
  Point point = last;
  for (std::size_t j = 0; j < problem.parameter_count && std::isfinite(strides); ++j) {
    const double moved = scaled(j, last[j]) + strides * advance(j);
    const Unknown& unknown = problem.unknowns[j];
    point[j] = std::clamp(is_logarithmic(j) ? std::exp(moved) : moved, unknown.low, unknown.high);
  }
  point[profiled] = value;
  return point;
}

/// The least loss with the unknown held at `value`, from the best of three guesses at the path.
Trial refit_at(double value, const Profile& profile, const Point& earlier, const Point& last,
               const Predictor& predictor) {
  const Problem& problem = predictor.problem();
  const std::vector<Point> guesses = {
      extrapolated(last, last, profile.unknown, value, problem, false),
      extrapolated(earlier, last, profile.unknown, value, problem, false),
      extrapolated(earlier, last, profile.unknown, value, problem, true)};
  const Predictions predictions = predictor(guesses);
  const Likelihood likelihood(problem, guesses[0]);
  std::size_t best = 0;
  for (std::size_t i = 1; i < guesses.size(); ++i) {
    if (likelihood.deviance(predictions[i]) < likelihood.deviance(predictions[best])) best = i;
  }
  return polish(predictor, guesses[best],
                {.rounds = 4, .tolerance = 1e-6, .held = profile.unknown});
}

}  // namespace

// Only points within the allowance are remembered. One beyond it may just be a refit that lost the
// valley after too long a step, so it shortens the next step but does not bar the way.
ProfileEnd follow(const Profile& profile, const Trial& from, const Predictor& predictor) {
  const std::size_t j = profile.unknown;
  const Unknown& unknown = predictor.problem().unknowns[j];
  const double bound = profile.first_step > 0 ? unknown.high : unknown.low;
  // 0 at the estimate, 1 at the limit, and nearly linear between.
  const auto height = [&](const Trial& trial) {
    return std::sqrt(std::max(trial.loss - profile.least_loss, 0.0) / profile.allowance);
  };

  Point earlier = from.point;
  Trial last = from;
  Trial lowest = from;
  double step = profile.first_step;
  double growth = 4;
  for (int tries = 0; tries < 80; ++tries) {
    const double value = std::clamp(last.point[j] + step, unknown.low, unknown.high);
    const bool is_endless = std::abs(value - from.point[j]) > 1e9 * unknown.extent();
    if (last.point[j] == bound || is_endless) return {bound, lowest};
    step = value - last.point[j];
    const double travelled = std::abs(last.point[j] - from.point[j]);
    if (value != bound && std::abs(step) <= 1e-4 * std::min(travelled, std::abs(value))) break;

    Trial trial = refit_at(value, profile, earlier, last.point, predictor);
    if (trial.loss < lowest.loss) lowest = trial;
    const double rise = height(trial) - height(last);
    const double reach = (1 - height(last)) / rise;  // of the limit, in steps from `last`
    if (std::abs(height(trial) - 1) < 2e-3 && std::abs(reach - 1) < 0.1) {
      return {std::clamp(last.point[j] + reach * step, unknown.low, unknown.high), lowest};
    }
    if (height(trial) > 1) {
      step *= std::clamp(reach, 0.25, 0.99);
      growth = 0.7;
    } else {
      step *= rise > 0 ? std::min(reach - 1, growth) : growth;
      growth = std::min(2 * growth, 4.0);
      earlier = std::exchange(last, std::move(trial)).point;
    }
  }
  return {last.point[j], lowest};
}

}  // namespace episweep::fitting
