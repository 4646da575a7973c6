// The axes `time` and `since`, for the outputs that have them.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/model/language/measures.hpp"
#include "engine/model/passes/numbers.hpp"
#include "engine/points/spacing.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep::planning {
namespace {

constexpr std::size_t default_time_count = 201;

// One point for each combination of the axes that `value` changes along.
std::vector<std::size_t> points_that_differ(const Plan& plan, Expr value) {
  constexpr std::size_t most = 100'000;
  std::vector<bool> matters(plan.points.axes.size());
  for (std::size_t column = 0; column < plan.points.columns.size(); ++column) {
    if (expr::depends_on(value, plan.model.inputs[column].symbol)) {
      matters[plan.points.columns[column].axis] = true;
    }
  }
  std::vector<std::size_t> points{0};
  for (std::size_t axis = 0; axis < matters.size(); ++axis) {
    const std::size_t size = plan.points.axes[axis].size();
    const std::size_t taken = matters[axis] ? size : 1;
    if (points.size() * taken > most) return {};
    std::vector<std::size_t> longer;
    for (const std::size_t point : points) {
      for (std::size_t position = 0; position < taken; ++position)
        longer.push_back(point * size + position);
    }
    points = std::move(longer);
  }
  return points;
}

// NaN if it cannot be told.
double largest_value(const Plan& plan, Expr value) {
  double largest = NAN;
  for (const std::size_t point : points_that_differ(plan, value)) {
    const Expr here = at_point(plan, value, point);
    if (here.is_constant() && std::isfinite(here.constant()))
      largest = std::fmax(largest, here.constant());
  }
  return largest;
}

// The widest span of any point.
std::pair<double, double> whole_span(const Plan& plan, std::string_view key) {
  const double start = 0 - largest_value(plan, -plan.solve.start);
  const double until = largest_value(plan, plan.solve.until.value());
  if (start < until) return {start, until};
  throw InputError(plan.solve.until_place,
                   fmt::format("`{}` has no default for a span that varies like this", key),
                   fmt::format("give `{}` under [solve]", key));
}

std::vector<double> default_times(const Plan& plan) {
  constexpr double most_steps = 1000;
  const auto [start, until] = whole_span(plan, "times");
  if (!plan.model.is_discrete) return evenly_spaced(start, until, default_time_count);
  const double steps = until - start;
  return stepped(start, until,
                 steps <= most_steps ? 1 : std::ceil(steps / (default_time_count - 1)));
}

const Place& place_of_value(const Study::Values& values, std::size_t index) {
  return values.range ? values.place : values.list[index].place;
}

std::vector<double> rising_values(Draft& draft, const Study::Values& given, std::string_view key) {
  std::vector<double> values = values_of(draft, given, key);
  for (std::size_t index = 1; index < values.size(); ++index) {
    if (values[index] > values[index - 1]) continue;
    throw InputError(
        place_of_value(given, index),
        fmt::format("{} must rise, but {} follows {}", key, values[index], values[index - 1]),
        "put them in order, each once");
  }
  return values;
}

std::vector<double> given_times(Draft& draft, const Study::Values& given) {
  const SolveSettings& solve = draft.plan.solve;
  std::vector<double> times = rising_values(draft, given, "`times`");
  for (std::size_t index = 0; index < times.size(); ++index) {
    const Place& place = place_of_value(given, index);
    if (draft.model.is_discrete)
      require(times[index], is_whole, place, "a time", "a whole number of steps");
    require_within_span(solve, times[index], place);
  }
  return times;
}

}  // namespace

void resolve_recording(Draft& draft) {
  const Study::Solve& given = draft.study.solve;
  Plan& plan = draft.plan;
  if (std::ranges::any_of(plan.quantities, has_time_axis, &Quantity::measure)) {
    plan.solve.times = given.times ? given_times(draft, *given.times) : default_times(plan);
  }
  if (std::ranges::count(plan.quantities, Measure::profile, &Quantity::measure) == 0) return;
  if (given.since) {
    plan.solve.since = rising_values(draft, *given.since, "`since`");
    require(plan.solve.since.front(), is_not_negative, place_of_value(*given.since, 0),
            "a time since entry", "zero or more");
  } else {
    const auto [start, until] = whole_span(plan, "since");
    plan.solve.since = evenly_spaced(0, until - start, default_time_count);
  }
}

}  // namespace episweep::planning
