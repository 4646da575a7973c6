#include "engine/fit/survey.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "engine/fit/likelihood.hpp"
#include "engine/points/design.hpp"
#include "engine/run/threads.hpp"

namespace episweep::fitting {
namespace {

/// From `top` down through ten decades, most often the first few, but not below `bottom`.
double down_the_decades(double bottom, double top, double u) {
  if (bottom > top * 1e-10) return top * std::pow(bottom / top, u);
  return top * std::pow(1e-10, u * std::sqrt(u));
}

/// Bounds seldom say what size to expect: `[0, 50]` may hold a rate of 2 or, if the model is in
/// counts, of 2e-6. So half of the values are spread evenly, and half by order of magnitude.
double spread_over_magnitudes(double low, double high, double extent, double u) {
  if (std::isinf(high)) return low + std::max(low, extent) * std::pow(1e7, std::pow(2 * u - 1, 3));
  return u < 0.5 ? std::lerp(low, high, 2 * u) : down_the_decades(low, high, 2 * u - 1);
}

double spread(const Unknown& unknown, double u) {
  const double low = unknown.low;
  const double high = unknown.high;
  const auto part = [&](double from, double to, double v) {
    return std::clamp(spread_over_magnitudes(from, to, unknown.extent(), v), from, to);
  };
  if (low >= 0) return part(low, high, u);
  if (high <= 0) return -part(-high, -low, u);
  return u < 0.5 ? -part(0, -low, 2 * u) : part(0, high, 2 * u - 1);
}

/// Point 0 is the first guess.
class SurveyPoints {
 public:
  SurveyPoints(const Problem& problem, std::size_t count) : problem_(problem) {
    const Design design{.count = count, .dimensions = problem.parameter_count};
    if (design.dimensions > 0) coordinates_ = design.coordinates();
  }

  Point operator[](std::size_t index) const {
    Point point(problem_.unknowns.size());
    for (std::size_t j = 0; j < point.size(); ++j) {
      const Unknown& unknown = problem_.unknowns[j];
      const bool is_drawn = index > 0 && j < problem_.parameter_count;
      point[j] = is_drawn ? spread(unknown, coordinates_[j](index)) : unknown.guess;
    }
    return point;
  }

  /// Which of `count` equally likely ranges of a parameter the point is in.
  std::size_t stratum(std::size_t index, std::size_t parameter, std::size_t count) const {
    return static_cast<std::size_t>(coordinates_[parameter](index) * static_cast<double>(count));
  }

 private:
  const Problem& problem_;
  std::vector<Sequence> coordinates_;
};

template <class Indexed>
std::vector<double> deviances_at(const Indexed& points, std::size_t count,
                                 const Predictor& predictor) {
  const std::size_t batch_size = std::clamp<std::size_t>(count / 32, 1, 256);
  const Likelihood likelihood(predictor.problem(), points[0]);
  std::vector<double> deviances(count);
  for_each_task(count / batch_size, [&](std::size_t task) {
    const std::size_t first = task * batch_size;
    std::vector<Point> batch(batch_size);
    for (std::size_t i = 0; i < batch_size; ++i) batch[i] = points[first + i];
    const Predictions predictions = predictor(batch);
    for (std::size_t i = 0; i < batch_size; ++i) {
      deviances[first + i] = likelihood.deviance(predictions[i]);
    }
  });
  return deviances;
}

std::vector<std::size_t> solved_in_order(const std::vector<double>& deviances) {
  std::vector<std::size_t> order(deviances.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t index) { return std::isinf(deviances[index]); });
  std::ranges::stable_sort(order, {}, [&](std::size_t index) { return deviances[index]; });
  return order;
}

}  // namespace

std::size_t step_budget(const Study& study, const Problem& problem) {
  constexpr std::size_t most = 500'000;
  if (study.model.is_discrete) return most;
  std::vector<Point> probes(problem.parameter_count == 0 ? 1 : 16);
  const SurveyPoints points(problem, probes.size());
  for (std::size_t i = 0; i < probes.size(); ++i) probes[i] = points[i];
  for (std::size_t steps = 500 + 5 * problem.times.size(); steps < most; steps *= 4) {
    const Predictor predictor(study, problem, Predictor::Accuracy::rough, steps);
    if (4 * predictor(probes).out_of_steps <= 3 * probes.size()) return 2 * steps;
  }
  return most;
}

std::size_t survey_size(const Predictor& predictor) {
  const std::size_t dimensions = predictor.problem().parameter_count;
  if (dimensions == 0) return 1;
  const double affordable = std::ldexp(1, 13 + std::min<int>(dimensions, 7)) / predictor.cost();
  return std::bit_floor(static_cast<std::size_t>(std::clamp(affordable, 256.0, 0x1p18)));
}

bool are_close(const Problem& problem, const Point& a, const Point& b, double share) {
  for (std::size_t j = 0; j < problem.parameter_count; ++j) {
    const double scale = std::min(std::abs(a[j]) + std::abs(b[j]), problem.unknowns[j].extent());
    if (std::abs(a[j] - b[j]) > share * scale) return false;
  }
  return true;
}

// The best points overall often share one broad, shallow basin, while the true valley is too narrow
// to have been hit squarely. So the best in each range of each parameter is taken too.
std::vector<Point> survey(const Predictor& predictor, std::size_t wanted) {
  const Problem& problem = predictor.problem();
  const std::size_t count = survey_size(predictor);
  const SurveyPoints points(problem, count);
  const std::vector<double> deviances = deviances_at(points, count, predictor);

  std::vector<Point> chosen;
  const auto choose = [&](std::size_t index) {
    const Point point = points[index];
    const auto is_alike = [&](const Point& other) { return are_close(problem, point, other, 0.1); };
    if (std::ranges::none_of(chosen, is_alike)) chosen.push_back(point);
  };
  if (std::isfinite(deviances[0])) choose(0);
  const std::vector<std::size_t> ranking = solved_in_order(deviances);
  for (std::size_t rank = 0; rank < ranking.size() && 4 * chosen.size() < wanted; ++rank) {
    choose(ranking[rank]);
  }
  for (std::size_t j = 0; j < problem.parameter_count; ++j) {
    std::vector<bool> is_taken(std::clamp<std::size_t>(wanted / problem.parameter_count, 4, 16));
    for (const std::size_t index : ranking) {
      const std::size_t stratum = points.stratum(index, j, is_taken.size());
      if (is_taken[stratum]) continue;
      is_taken[stratum] = true;
      choose(index);
    }
  }
  return chosen;
}

std::vector<Point> dips_around(const Point& centre, const Predictor& predictor) {
  constexpr std::size_t dips_per_parameter = 2;
  const Problem& problem = predictor.problem();
  const std::size_t count = std::clamp<std::size_t>(survey_size(predictor) / 32, 32, 512);
  std::vector<Point> dips;
  for (std::size_t j = 0; j < problem.parameter_count; ++j) {
    std::vector<Point> line(count, centre);
    for (std::size_t i = 0; i < count; ++i) {
      line[i][j] = spread(problem.unknowns[j], (static_cast<double>(i) + 0.5) / count);
    }
    std::ranges::sort(line);
    const std::vector<double> deviances = deviances_at(line, count, predictor);
    const std::size_t enough = dips.size() + dips_per_parameter;
    for (const std::size_t i : solved_in_order(deviances)) {
      const bool is_dip = (i == 0 || deviances[i] < deviances[i - 1]) &&
                          (i + 1 == count || deviances[i] <= deviances[i + 1]);
      if (is_dip && dips.size() < enough) dips.push_back(line[i]);
    }
  }
  return dips;
}

}  // namespace episweep::fitting
