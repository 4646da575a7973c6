#include "engine/compare/trial_points.hpp"

#include <algorithm>
#include <cmath>
#include <ctime>
#include <numeric>

#include "engine/analysis/outputs.hpp"
#include "engine/analysis/result_layout.hpp"
#include "engine/run/verify.hpp"
#include "engine/store/ticker.hpp"
#include "kernels/lanes/function.hpp"

namespace episweep {

TrialPoints::TrialPoints(const Plan& plan, std::size_t most_points) {
  constexpr std::size_t most_values = 10'000'000;
  const Layout layout = result_layout(plan, {});
  for (const Field& field : layout.fields) widths_.push_back(layout.width(field));
  const std::size_t width = std::accumulate(widths_.begin(), widths_.end(), std::size_t{1});
  const std::vector<Range> points =
      spread_of_points(plan.points.count(), std::min(most_points, most_values / width + 1));
  count_ = points.size();
  for (std::size_t column = 0; column < plan.points.columns.size(); ++column) {
    std::vector<double>& values = inputs_.emplace_back(count_);
    for (std::size_t i = 0; i < count_; ++i)
      plan.points.fill(column, points[i].first, {&values[i], 1});
  }
}

std::optional<TrialPoints::Lap> TrialPoints::run(const Plan& variant,
                                                 std::chrono::milliseconds limit) const {
  constexpr double seconds_of_repeats = 0.02;
  const Worker solve = Outputs(variant, analyse(variant)).make_worker();
  Lap lap{.status = std::vector<Status>(count_), .seconds = INFINITY};
  std::atomic<bool> is_late = false;
  Batch batch{.count = count_, .status = lap.status, .stop = &is_late};
  for (const std::vector<double>& values : inputs_) batch.inputs.push_back(values.data());
  for (const std::size_t width : widths_) {
    batch.results.push_back(lap.outputs.emplace_back(count_ * width).data());
  }
  const Ticker deadline(limit, [&] { is_late = true; });
  for (double spent = 0; spent < seconds_of_repeats;) {
    std::ranges::fill(lap.status, Status::ok);
    const std::clock_t began = std::clock();
    solve(batch);
    if (is_late) return {};
    const double seconds = double(std::clock() - began + 1) / CLOCKS_PER_SEC;
    lap.seconds = std::min(lap.seconds, seconds);
    spent += seconds;
  }
  return lap;
}

double TrialPoints::error(const Lap& lap, const Lap& reference) const {
  double worst = 0;
  for (std::size_t output = 0; output < widths_.size(); ++output) {
    double gap = 0;
    double size = 0;
    for (std::size_t i = 0; i < count_ * widths_[output]; ++i) {
      const std::size_t point = i / widths_[output];
      if (reference.status[point] != Status::ok) continue;
      const double value = lap.outputs[output][i];
      const double right = reference.outputs[output][i];
      if (lap.status[point] != Status::ok || std::isnan(value) != std::isnan(right))
        return INFINITY;
      if (value != right) gap = std::fmax(gap, std::abs(value - right));
      if (std::isfinite(right)) size = std::max(size, std::abs(right));
    }
    worst = std::max(worst, size > 0 ? gap / size : gap);
  }
  return worst;
}

double TrialPoints::value_of(Expr expression, const Model& model) const {
  std::vector<double> first;
  first.reserve(inputs_.size());
  for (const std::vector<double>& values : inputs_) first.push_back(values.front());
  return lanes::Function(*model.graph, model.input_symbols(), {&expression, 1}).at(first).front();
}

}  // namespace episweep
