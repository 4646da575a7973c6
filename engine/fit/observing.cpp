#include "engine/fit/observing.hpp"

#include <fmt/core.h>

#include "engine/fit/since_last.hpp"
#include "engine/model/language/measures.hpp"
#include "engine/study/study.hpp"

namespace episweep::fitting {
namespace {

Study without_points(Study study) {
  study.sweep.clear();
  study.scenarios.clear();
  study.sample.reset();
  study.outputs.clear();
  study.plot.clear();
  study.solve.times.reset();
  study.solve.since.reset();
  return study;
}

PlanOptions keeping_free(const Study::Fit& fit) {
  PlanOptions options{.allows_since_last = true};
  for (const auto& free : fit.free) options.free.push_back(free.parameter.text);
  return options;
}

void check_has_no_summary(const Syntax& value) {
  if (value.kind == Syntax::Kind::call && !is_since_last(value) &&
      planning::find_measure(value.name) != nullptr) {
    throw InputError(
        value.place, fmt::format("`{}` cannot be observed", value.name),
        "observe a value at each row's time, such as `I` or `since_last(flow(S -> I))`");
  }
  for (const Syntax& operand : value.operands) check_has_no_summary(operand);
}

/// Puts `series` around whatever `since_last` does not already record.
Syntax recorded(Syntax value) {
  if (!uses_since_last(value)) {
    return {
        .kind = Syntax::Kind::call, .place = value.place, .name = "series", .operands = {value}};
  }
  if (is_since_last(value)) return value;
  for (Syntax& operand : value.operands) {
    if (operand.kind != Syntax::Kind::number) operand = recorded(operand);
  }
  return value;
}

void check_ungrouped(const Output& output, const Study::Fit::Observed& observed) {
  if (output.groupings.empty()) return;
  throw InputError(observed.value.place,
                   fmt::format("this has a value for each `{}`, but the column `{}` has one",
                               output.groupings.front(), observed.column.text),
                   R"(add the groups up with `sum(I)`, or pick one with `I["label"]`)");
}

}  // namespace

Plan plan_without_points(const Study& study) {
  return make_plan(without_points(study), keeping_free(*study.fit));
}

Plan observing_plan(const Study& study, const std::vector<double>& times) {
  const Study::Fit& fit = *study.fit;
  const auto number = [&](double value) { return Syntax{.place = fit.place, .number = value}; };
  Study edited = without_points(study);
  // A span must have some length, even if all data are at its start.
  const bool is_instant = times.size() == 1;
  edited.solve.until = number(times.back() + (is_instant ? 1 : 0));
  edited.solve.times = Study::Values{.place = fit.place};
  for (const double time : times) edited.solve.times->list.push_back(number(time));
  for (const auto& observed : fit.observed) {
    check_has_no_summary(observed.value);
    const Word name{fmt::format("observed {}", edited.outputs.size()), observed.column.place};
    edited.outputs.push_back({name, recorded(observed.value)});
  }

  Plan plan = make_plan(edited, keeping_free(fit));
  for (std::size_t i = 0; i < fit.observed.size(); ++i) {
    check_ungrouped(plan.outputs[i], fit.observed[i]);
  }
  return plan;
}

}  // namespace episweep::fitting
