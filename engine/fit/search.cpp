#include "engine/fit/search.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/parallel.hpp"
#include "engine/fit/survey.hpp"

namespace episweep::fitting {
namespace {

constexpr std::size_t kFinalists = 6;

/// Gives the distinct outcomes, the best first.
std::vector<Trial> polish_all(const Predictor& predictor, const std::vector<Point>& starts,
                              const Polishing& options) {
  std::vector<Trial> trials(starts.size());
  for_each_task(starts.size(),
                [&](std::size_t i) { trials[i] = polish(predictor, starts[i], options); });
  std::ranges::stable_sort(trials, {}, &Trial::loss);

  std::vector<Trial> distinct;
  for (const Trial& trial : trials) {
    const auto is_same = [&](const Trial& other) {
      return are_close(predictor.problem(), trial.point, other.point, 0.01);
    };
    if (std::isfinite(trial.loss) && std::ranges::none_of(distinct, is_same)) {
      distinct.push_back(trial);
    }
  }
  return distinct;
}

}  // namespace

std::vector<Trial> search(const Predictor& rough, const Predictor& fine) {
  const std::size_t starts = std::clamp<std::size_t>(survey_size(rough) / 128, 12, 64);
  const Polishing briefly{.rounds = 2, .tolerance = 1e-5, .starts_far = true};
  std::vector<Point> finalists;
  for (const Trial& trial : polish_all(rough, survey(rough, starts), briefly)) {
    if (finalists.size() < kFinalists) finalists.push_back(trial.point);
  }
  return polish_all(fine, finalists, {});
}

}  // namespace episweep::fitting
