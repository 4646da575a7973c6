#include "engine/run/verify.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

namespace episweep {
namespace {

void compare_values(const Field& field, double value, double tight, Accuracy& accuracy) {
  if (value == tight || (std::isnan(value) && std::isnan(tight))) return;
  const double error = std::abs(value - tight);
  if (!field.labels.empty() || !std::isfinite(error)) {
    ++accuracy.disagreements;
    return;
  }
  const double size = std::max(std::abs(value), std::abs(tight));
  accuracy.absolute_error = std::max(accuracy.absolute_error, error);
  accuracy.relative_error = std::max(accuracy.relative_error, error / size);
}

/// A point that either solution fails says nothing of the error, and is not counted.
void compare_point(const Layout& layout, const Tile& usual, const Tile& tight,
                   std::span<Accuracy> accuracies) {
  if (usual.status[0] != 0 || tight.status[0] != 0) return;
  for (std::size_t i = 0; i < accuracies.size(); ++i) {
    ++accuracies[i].points;
    for (std::size_t at = 0; at < usual.fields[i].size(); ++at) {
      compare_values(layout.fields[i], usual.fields[i][at], tight.fields[i][at], accuracies[i]);
    }
  }
}

}  // namespace

std::vector<Range> spread_of_points(std::size_t count, std::size_t most) {
  const std::size_t wanted = std::min(count, most);
  std::set<std::size_t> chosen{0, count - 1};
  for (double i = 1; chosen.size() < wanted; ++i) {
    const double fraction = std::fmod(i * std::numbers::phi, 1);
    chosen.insert(static_cast<std::size_t>(fraction * static_cast<double>(count)));
  }
  std::vector<Range> points;
  points.reserve(chosen.size());
  for (const std::size_t point : chosen) points.push_back({point, 1});
  return points;
}

std::vector<Accuracy> verify(const Job& job, std::size_t threads, Halt& halt) {
  const std::unique_ptr<Job> tightened = job.tightened();
  if (!tightened) return {};
  const Layout& layout = job.layout();
  const std::vector<Range> points = spread_of_points(layout.point_count(), 256);
  std::vector<Accuracy> accuracies(layout.fields.size());

  // The usual solution is the cheap one, so one solver makes it for all threads.
  const std::unique_ptr<TileSolver> solver = job.make_solver();
  Tile usual;
  std::mutex mutex;
  Dealer dealer(points, threads, 1, [&](const Tile& tight) {
    const std::lock_guard lock(mutex);
    usual.reshape(layout, tight.first, 1);
    solver->solve(usual, halt.flag());
    compare_point(layout, usual, tight, accuracies);
  });
  solve_tiles(*tightened, dealer, std::min(threads, points.size()), halt);
  halt.throw_if_raised();
  return accuracies;
}

}  // namespace episweep
