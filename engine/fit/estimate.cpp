#include "engine/fit/estimate.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/profile.hpp"
#include "engine/run/threads.hpp"

namespace episweep::fitting {
namespace {

double first_step(const Estimate& estimate, std::size_t j, const Unknown& unknown) {
  const double value = std::abs(estimate.best.point[j]);
  const double cautious = value > 1e-6 * unknown.extent() ? value / 10 : 1e-6 * unknown.extent();
  return std::min(estimate.scatter.standard_errors[j] / 2, cautious);
}

/// A search may stop a hair short of a bound. But a tiny estimate whose interval excludes zero is
/// not on it.
Interval interval_of(const Unknown& unknown, double value, double low, double high) {
  for (const double bound : {unknown.low, unknown.high}) {
    const double extent = unknown.extent();
    const double hair = 1e-5 * std::min(std::abs(bound), extent) + 1e-12 * extent;
    if (std::abs(value - bound) <= hair && (low == bound || high == bound)) {
      return {low, high, bound};
    }
  }
  return {low, high};
}

struct Side {
  ProfileEnd end;
  std::optional<Trial> rival;
};

/// Follows a profile to its end, and on from any acceptable minimum that lies beyond.
Side follow_past_rivals(const Profile& profile, const std::vector<Trial>& minima,
                        const Predictor& predictor) {
  Side side{follow(profile, minima.front(), predictor)};
  for (const Trial& minimum : minima) {
    const bool is_beyond =
        (minimum.point[profile.unknown] - side.end.limit) * profile.first_step > 0;
    if (!is_beyond || minimum.loss >= profile.least_loss + profile.allowance) continue;
    const ProfileEnd further = follow(profile, minimum, predictor);
    side.end = {further.limit, std::ranges::min(side.end.lowest, further.lowest, {}, &Trial::loss)};
    if (!side.rival) side.rival = minimum;
  }
  return side;
}

/// Returns the best point that the profiles met.
Trial add_intervals(Estimate& estimate, const std::vector<Trial>& minima,
                    const Predictor& predictor) {
  const std::vector<Unknown>& unknowns = predictor.problem().unknowns;
  for (const Unknown& unknown : unknowns) estimate.intervals.push_back({unknown.low, unknown.high});
  Trial lowest = estimate.best;
  if (std::isinf(estimate.scatter.allowance)) return lowest;

  std::vector<Side> sides(2 * unknowns.size());
  for_each_task(sides.size(), [&](std::size_t task) {
    const std::size_t j = task / 2;
    const double step = first_step(estimate, j, unknowns[j]) * (task % 2 == 0 ? -1 : 1);
    const Profile profile{j, step, estimate.best.loss, estimate.scatter.allowance};
    sides[task] = follow_past_rivals(profile, minima, predictor);
  });
  for (std::size_t j = 0; j < unknowns.size(); ++j) {
    estimate.intervals[j] = interval_of(unknowns[j], estimate.best.point[j], sides[2 * j].end.limit,
                                        sides[2 * j + 1].end.limit);
  }
  for (const Side& side : sides) {
    if (side.end.lowest.loss < lowest.loss) lowest = side.end.lowest;
    if (!estimate.rival) estimate.rival = side.rival;
  }
  return lowest;
}

}  // namespace

Estimate estimate_from(std::vector<Trial> minima, const Predictor& predictor) {
  constexpr int most_restarts = 4;
  for (int restarts = 0;; ++restarts) {
    Estimate estimate{.best = minima.front()};
    estimate.prediction = predictor({&estimate.best.point, 1}).values;
    estimate.scatter = scatter_about(estimate.best, predictor);
    const Trial lowest = add_intervals(estimate, minima, predictor);

    // A profile may cross into a better valley than any that the search found.
    if (lowest.loss >= estimate.best.loss - 1e-3 * estimate.scatter.allowance) return estimate;
    if (restarts == most_restarts) {
      estimate.best.is_settled = false;
      return estimate;
    }
    minima.insert(minima.begin(), polish(predictor, lowest.point, {}));
  }
}

}  // namespace episweep::fitting
