#include "engine/model/passes/numbers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/diagnostics/limits.hpp"
#include "engine/points/spacing.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep::planning {
namespace {

std::vector<double> values_by_step(Draft& draft, const Syntax& given, double from, double to) {
  const double step = fixed_number(draft, given, "`step`");
  if (step == 0 || (to - from) / step < 0) {
    throw InputError(given.place,
                     fmt::format("steps of {} never lead from {} to {}", step, from, to),
                     to < from ? "give a negative step, or swap the ends" : "give a positive step");
  }
  if (const double count = stepped_count(from, to, step); !(count <= limits::axis_values)) {
    throw InputError(given.place,
                     fmt::format("this step gives {:.3g} values, and an axis holds at most {}",
                                 count, limits::axis_values),
                     "take a larger step");
  }
  return stepped(from, to, step);
}

}  // namespace

double fixed_number(Draft& draft, const Syntax& syntax, std::string_view what) {
  const Expr value = draft.translate(syntax, {.where = what});
  for (const Input& input : draft.model.inputs) {
    if (!value.is_constant() && expr::depends_on(value, input.symbol)) {
      throw InputError(syntax.place,
                       fmt::format("{} must be the same at every point, but it changes with `{}`",
                                   what, input.name),
                       "use numbers, or parameters that do not vary");
    }
  }
  require(value, is_any, syntax.place, what, "a finite number");
  return value.constant();
}

std::size_t whole_number(Draft& draft, const Syntax& syntax, std::string_view what, double least,
                         double most) {
  const double value = fixed_number(draft, syntax, what);
  if (!is_whole(value) || value < least || value > most) {
    throw InputError(syntax.place, fmt::format("{} cannot be {}", what, value),
                     fmt::format("give a whole number from {:.0f} to {:.0f}", least, most));
  }
  return static_cast<std::size_t>(value);
}

std::vector<double> values_of(Draft& draft, const Study::Values& values, std::string_view what) {
  if (!values.range) {
    std::vector<double> list;
    list.reserve(values.list.size());
    for (const Syntax& value : values.list) list.push_back(fixed_number(draft, value, what));
    return list;
  }
  const Study::Values::Range& range = *values.range;
  const double from = fixed_number(draft, range.from, what);
  const double to = fixed_number(draft, range.to, what);
  if (range.step) return values_by_step(draft, *range.step, from, to);

  const std::size_t count =
      whole_number(draft, range.count.value(), "`count`", 1, limits::axis_values);
  if (!range.is_logarithmic) return evenly_spaced(from, to, count);
  if (from == 0 || to == 0 || (from < 0) != (to < 0)) {
    throw InputError(to == 0 ? range.to.place : range.from.place,
                     fmt::format("a log scale cannot run from {} to {}", from, to),
                     "keep both ends on one side of zero, or leave out `scale`");
  }
  return log_spaced(from, to, count);
}

void require(Expr value, bool (*holds)(double), const Place& place, std::string_view what,
             std::string_view requirement) {
  if (!value.is_constant() || (std::isfinite(value.constant()) && holds(value.constant()))) return;
  throw InputError(place,
                   std::isnan(value.constant())
                       ? fmt::format("{} is not a number", what)
                       : fmt::format("{} cannot be {:.12g}", what, value.constant()),
                   fmt::format("it must be {}", requirement));
}

bool is_any(double /*value*/) {
  return true;
}

bool is_positive(double value) {
  return value > 0;
}

bool is_not_negative(double value) {
  return value >= 0;
}

bool is_whole(double value) {
  return value == std::floor(value);
}

void require_within_span(const SolveSettings& solve, Expr time, const Place& place) {
  if ((time < solve.start).is(1)) {
    throw InputError(place,
                     fmt::format("the time {} lies before the start, {}", time.constant(),
                                 solve.start.constant()),
                     "use a later time, or an earlier [solve] `start`");
  }
  if (solve.until && (time > *solve.until).is(1)) {
    throw InputError(
        place,
        fmt::format("the time {} lies after the end, {}", time.constant(), solve.until->constant()),
        "use an earlier time, or a later [solve] `until`");
  }
}

Expr at_point(const Plan& plan, Expr value, std::size_t point) {
  if (value.is_constant()) return value;
  expr::Substitution inputs;
  for (std::size_t column = 0; column < plan.points.columns.size(); ++column) {
    double input = 0;
    plan.points.fill(column, point, {&input, 1});
    inputs.set(plan.model.inputs[column].symbol, input);
  }
  return inputs(value);
}

}  // namespace episweep::planning
