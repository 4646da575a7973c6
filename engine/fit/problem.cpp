#include "engine/fit/problem.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/fit/observing.hpp"
#include "engine/fit/record.hpp"
#include "engine/fit/since_last.hpp"
#include "engine/text/numbers.hpp"

namespace episweep::fitting {
namespace {

constexpr double no_limit = std::numeric_limits<double>::infinity();

double bound_value(const Study& study, const Syntax& bound) {
  if (bound.kind == Syntax::Kind::number) return bound.number;
  const double value = constant_value(study, bound);
  if (std::isnan(value)) {
    throw InputError(bound.place, "this bound is not a number", "correct the expression");
  }
  return value;
}

Unknown unknown_of(const Study& study, const Study::Fit::Free& free) {
  const auto& [name, place] = free.parameter;
  const double low = bound_value(study, free.low);
  const double high = bound_value(study, free.high);
  if (low > high) {
    throw InputError(free.low.place, fmt::format("the bounds of `{}` are reversed", name),
                     fmt::format("put the lower one first: `{} = [{:g}, {:g}]`", name, high, low));
  }
  if (low == high) {
    throw InputError(free.low.place, fmt::format("the bounds of `{}` leave no room", name),
                     "widen them, or take it out of [fit.free] to hold it fixed");
  }
  const double guess =
      constant_value(study, {.kind = Syntax::Kind::name, .place = place, .name = name});
  return {name, place, low, high, std::clamp(std::isfinite(guess) ? guess : 1, low, high)};
}

/// Where the model has values. An end that moves with a free parameter sets no limit here.
struct Span {
  double start = -no_limit;
  double until = no_limit;
};

Span span_of(const Study& study, const Plan& plan) {
  Span span;
  if (plan.solve.start.is_constant()) span.start = plan.solve.start.constant();
  if (plan.solve.until && plan.solve.until->is_constant()) {
    span.until = plan.solve.until->constant();
  }
  if (study.model.is_discrete && !plan.solve.start.is_constant()) {
    throw InputError(study.solve.start->place, "a discrete model's `start` cannot be fitted",
                     "fit the starting values instead, through parameters");
  }
  return span;
}

bool has_value(const Study::Fit& fit, std::size_t row) {
  return std::ranges::any_of(fit.observed,
                             [&](const auto& series) { return !std::isnan(series.data[row]); });
}

void check_time(double time, const Place& cell, const Span& span, const Study& study) {
  const char* const or_rows = "or leave such rows out with `rows = [first, last]` in [fit]";
  if (time < span.start) {
    throw InputError(
        cell, fmt::format("this row is at t = {:g}, before the start at {:g}", time, span.start),
        fmt::format("set `start = {:g}` in [solve], {}", time, or_rows));
  }
  if (time > span.until) {
    throw InputError(
        cell, fmt::format("this row is at t = {:g}, after the span ends at {:g}", time, span.until),
        fmt::format("set `until = {:g}` in [solve], {}", study.fit->times.back(), or_rows));
  }
  if (study.model.is_discrete && time - span.start != std::floor(time - span.start)) {
    throw InputError(cell, fmt::format("t = {:g} falls between two steps of the model", time),
                     "give times in whole steps, or leave out `time` for one row a step");
  }
}

std::vector<double> times_of(const Study& study, const Span& span) {
  const Study::Fit& fit = *study.fit;
  std::vector<double> times;
  std::size_t needed = 0;
  for (std::size_t row = 0; row < fit.times.size(); ++row) {
    const double time = fit.times[row];
    const bool is_used = has_value(fit, row);
    if (is_used) check_time(time, fit.time_cells[row], span, study);
    if (time >= span.start && (times.empty() || time > times.back())) times.push_back(time);
    if (is_used) needed = times.size();
  }
  times.resize(needed);
  return times;
}

void add_series(const Study::Fit& fit, std::size_t series, const Span& span, Problem& problem) {
  const Study::Fit::Observed& observed = fit.observed[series];
  const bool is_incidence = uses_since_last(observed.value);
  for (std::size_t row = 0; row < fit.times.size(); ++row) {
    const double time = fit.times[row];
    if (std::isnan(observed.data[row])) continue;
    if (is_incidence && time == span.start) {
      const double gap = problem.times.size() > 1 ? problem.times[1] - time : 1;
      problem.notes.push_back(fmt::format(
          "`{}` at t = {:g} is left out, since it counts what happened before the start. To use "
          "it, set `start = {:g}` in [solve].",
          observed.column.text, time, time - gap));
      continue;
    }
    const auto position = std::ranges::lower_bound(problem.times, time) - problem.times.begin();
    problem.data.push_back({series, series * problem.times.size() + position, observed.data[row],
                            observed.cells[row]});
  }
}

void check_dates_suit_unit(const Study& study, Problem& problem) {
  const Study::Fit& fit = *study.fit;
  const std::string& unit = study.model.time_unit;
  const bool counts_rows = fit.times.back() + 1 == static_cast<double>(fit.times.size());
  if (unit.empty() || unit == "d" || unit.starts_with("day") || counts_rows) return;
  if (looks_like_number(text_at(fit.time_cells.back()))) return;
  problem.warnings.push_back(
      {fit.time_cells.back(),
       fmt::format("dates count in days, so this is t = {:g}, but the model's unit is `{}`",
                   fit.times.back(), unit),
       "if the rows are one unit apart, leave `time` out of [fit]; else give the rates per day"});
}

void check_counts(Problem& problem) {
  const auto& data = problem.data;
  const auto negative = std::ranges::find_if(data, [](auto& datum) { return datum.value < 0; });
  if (negative != data.end()) {
    throw InputError(
        negative->cell,
        fmt::format("a count cannot be negative under the loss `{}`", name_of(problem.loss)),
        "write `NA` to skip it, or use `loss = \"squares\"`");
  }
  const auto fraction = std::ranges::find_if(
      data, [](auto& datum) { return datum.value != std::floor(datum.value); });
  if (fraction == data.end()) return;
  problem.warnings.push_back(
      {fraction->cell,
       fmt::format("this is not a whole number, but the loss `{}` takes it for a count",
                   name_of(problem.loss)),
       "the intervals hold only for counts: for rates or shares, use `loss = \"squares\"`"});
}

}  // namespace

double Unknown::extent() const {
  return std::isfinite(high - low) ? high - low : guess != 0 ? std::abs(guess) : 1;
}

Problem problem_of(const Study& study) {
  const Study::Fit& fit = *study.fit;
  const Span span = span_of(study, plan_without_points(study));
  Problem problem{.loss = fit.loss, .parameter_count = fit.free.size()};
  for (const auto& free : fit.free) problem.unknowns.push_back(unknown_of(study, free));
  if (problem.has_size()) problem.unknowns.push_back({"size", fit.place, 1e-3, 1e7, 10});
  check_stored_names(fit, problem);

  problem.times = times_of(study, span);
  for (std::size_t series = 0; series < fit.observed.size(); ++series) {
    add_series(fit, series, span, problem);
  }
  if (problem.data.empty()) {
    throw InputError(fit.place, "no usable rows are left: the only values are at the very start",
                     "add later rows, or set an earlier `start` in [solve]");
  }
  check_dates_suit_unit(study, problem);
  if (fit.loss != Loss::squares) check_counts(problem);
  return problem;
}

}  // namespace episweep::fitting
