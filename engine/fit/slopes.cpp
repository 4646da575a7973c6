#include "engine/fit/slopes.hpp"

#include <algorithm>
#include <cmath>

namespace episweep::fitting {
namespace {

bool is_solved(const Problem& problem, Prediction prediction) {
  return std::ranges::all_of(
      problem.data, [&](const Datum& datum) { return std::isfinite(prediction[datum.slot]); });
}

Slopes slopes_from(const Problem& problem, const std::vector<Point>& stencil,
                   const Predictions& predictions) {
  Slopes slopes;
  for (const Datum& datum : problem.data) slopes.means.push_back(predictions[0][datum.slot]);
  const auto or_centre = [&](std::size_t i) { return is_solved(problem, predictions[i]) ? i : 0; };
  for (std::size_t j = 0; j < problem.parameter_count; ++j) {
    const std::size_t below = or_centre(2 * j + 1);
    const std::size_t above = or_centre(2 * j + 2);
    const double width = stencil[above][j] - stencil[below][j];
    std::vector<double>& column = slopes.columns.emplace_back();
    for (const Datum& datum : problem.data) {
      const double change = predictions[above][datum.slot] - predictions[below][datum.slot];
      column.push_back(width > 0 ? change / width : 0);
    }
    slopes.borders_failure.push_back(below == 0 || above == 0);
  }
  return slopes;
}

/// The largest slope, as a share of the largest mean in its own series.
double relative_slope(const Problem& problem, const Slopes& slopes, std::size_t parameter) {
  std::vector<double> heights(problem.data.back().series + 1);
  for (std::size_t i = 0; i < problem.data.size(); ++i) {
    double& height = heights[problem.data[i].series];
    height = std::max(height, std::abs(slopes.means[i]));
  }
  double largest = 0;
  for (std::size_t i = 0; i < problem.data.size(); ++i) {
    const double height = heights[problem.data[i].series];
    if (height > 0) largest = std::max(largest, std::abs(slopes.columns[parameter][i]) / height);
  }
  return largest;
}

}  // namespace

Differences::Differences(const Predictor& predictor, const Point& first)
    : predictor_(predictor), effect_(std::min(std::cbrt(predictor.noise()), 3e-3)) {
  const Problem& problem = predictor.problem();
  for (std::size_t j = 0; j < problem.parameter_count; ++j) {
    const double scale = first[j] != 0 ? std::abs(first[j]) : problem.unknowns[j].extent() / 100;
    steps_.push_back(effect_ * scale / 4);
  }
}

std::vector<Point> Differences::stencil(const Point& point) const {
  std::vector<Point> points(2 * steps_.size() + 1, point);
  for (std::size_t j = 0; j < steps_.size(); ++j) {
    const Unknown& unknown = predictor_.problem().unknowns[j];
    points[2 * j + 1][j] = std::max(point[j] - steps_[j], unknown.low);
    points[2 * j + 2][j] = std::min(point[j] + steps_[j], unknown.high);
  }
  return points;
}

/// Returns whether the old step was too far off to be trusted.
bool Differences::resize_step(std::size_t parameter, double value, const Slopes& slopes) {
  const Problem& problem = predictor_.problem();
  const double old = steps_[parameter];
  const double slope = relative_slope(problem, slopes, parameter);
  const double longest = 1e-3 * std::max(problem.unknowns[parameter].extent(), std::abs(value));
  double step = std::min({effect_ / slope, longest, old * 1e6});
  if (slope == 0 && slopes.borders_failure[parameter]) step = old / 100;
  steps_[parameter] = std::max({step, 1e-10 * std::abs(value), 1e-30 * longest});
  return steps_[parameter] > 30 * old || steps_[parameter] < old / 10;
}

Slopes Differences::at(const Point& point) {
  constexpr int most_tries = 4;
  for (int tries = 1;; ++tries) {
    const std::vector<Point> points = stencil(point);
    Slopes slopes = slopes_from(predictor_.problem(), points, predictor_(points));
    bool is_trusted = true;
    for (std::size_t j = 0; j < steps_.size(); ++j) {
      if (!resize_step(j, point[j], slopes)) continue;
      is_trusted = false;
      // No step suits a parameter that acts in jumps, and between them it has no slope.
      std::ranges::fill(slopes.columns[j], 0);
    }
    if (is_trusted || tries == most_tries) return slopes;
  }
}

}  // namespace episweep::fitting
