#include "engine/fit/search.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/survey.hpp"
#include "engine/run/threads.hpp"

namespace episweep::fitting {
namespace {

constexpr std::size_t most_finalists = 6;
constexpr Polishing briefly{.rounds = 2, .tolerance = 1e-5, .starts_far = true};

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

std::vector<Point> finalists_among(const std::vector<Trial>& trials) {
  std::vector<Point> points;
  for (const Trial& trial : trials) {
    if (points.size() < most_finalists) points.push_back(trial.point);
  }
  return points;
}

/// Drops those that no gain in accuracy could bring near the best.
std::vector<Trial> contenders_among(std::vector<Trial> trials, const Problem& problem) {
  if (trials.empty()) return trials;
  const bool is_squares = problem.loss == Loss::squares;
  const double best = trials.front().loss;
  double limit = best + (is_squares ? best * (0.05 + 40.0 / problem.data.size()) : 20);
  for (const Datum& datum : problem.data) limit += 1e-6 * std::pow(datum.value, is_squares ? 2 : 1);
  std::erase_if(trials, [&](const Trial& trial) { return trial.loss > limit; });
  return trials;
}

std::size_t starts_wanted(const Predictor& predictor) {
  const std::size_t most = std::max<std::size_t>(64, 16 * predictor.problem().parameter_count);
  return std::clamp<std::size_t>(survey_size(predictor) / 128, 24, most);
}

/// Scans around the best fit, and again each time that this leads to another valley.
std::vector<Point> after_scans(std::vector<Point> finalists, const Predictor& predictor) {
  for (std::size_t scans = 0; scans < predictor.problem().parameter_count; ++scans) {
    const Point centre = finalists.front();
    std::ranges::copy(dips_around(centre, predictor), std::back_inserter(finalists));
    finalists = finalists_among(polish_all(predictor, finalists, briefly));
    if (are_close(predictor.problem(), centre, finalists.front(), 0.1)) break;
  }
  return finalists;
}

}  // namespace

std::vector<Trial> search(const Predictor& rough, const Predictor& fine) {
  const std::vector<Point> starts = survey(rough, starts_wanted(rough));
  if (starts.empty()) return {};
  const std::vector<Point> finalists =
      after_scans(finalists_among(polish_all(rough, starts, briefly)), rough);
  const std::vector<Trial> trials = polish_all(rough, finalists, {.rounds = 6, .tolerance = 1e-5});
  return polish_all(fine, finalists_among(contenders_among(trials, fine.problem())), {});
}

}  // namespace episweep::fitting
