// The points to visit, and an input of the model for each thing that varies over them.
#include <fmt/core.h>

#include <algorithm>

#include "engine/diagnostics/limits.hpp"
#include "engine/model/passes/numbers.hpp"

namespace episweep::planning {
namespace {

void add_parameter_input(Draft& draft, const Word& name) {
  const Family& family = draft.names.require(Family::Kind::parameter, name);
  if (!family.shape.empty()) {
    throw InputError(name.place,
                     fmt::format("`{}` {}, so it cannot vary as one number", name.text,
                                 draft.names.groups.describe(family.shape)),
                     R"(vary a parameter that its values use, as in values = ["x", "2 * x"])");
  }
  if (std::ranges::count(draft.model.inputs, name.text, &Input::name) > 0) {
    throw InputError(name.place, fmt::format("`{}` is already varied", name.text),
                     "keep it in only one of [sweep] and [sample]");
  }
  draft.model.inputs.push_back({name.text, draft.model.graph->variable()});
}

void add_inputs(Draft& draft) {
  const Study& study = draft.study;
  if (!study.scenarios.empty()) {
    draft.model.inputs.push_back({"scenario", draft.model.graph->variable()});
  }
  for (const Study::SweepAxis& axis : study.sweep) add_parameter_input(draft, axis.name);
  if (study.sample) {
    for (const auto& law : study.sample->laws) add_parameter_input(draft, law.parameter);
    for (const auto& column : study.sample->columns) add_parameter_input(draft, column.parameter);
  }
  for (const std::string& name : draft.options.free) {
    Word word{name, study.model.place};
    if (study.fit) {
      for (const Study::Fit::Free& free : study.fit->free) {
        if (free.parameter.text == name) word = free.parameter;
      }
    }
    add_parameter_input(draft, word);
  }
}

void lay_out_scenarios(Draft& draft) {
  Axis axis{.name = "scenario"};
  for (const Study::Scenario& scenario : draft.study.scenarios) {
    axis.labels.push_back(scenario.name.text);
  }
  draft.plan.points.axes.push_back(std::move(axis));
  draft.plan.points.columns.push_back({.name = "scenario", .at = [](std::size_t position) {
                                         return static_cast<double>(position);
                                       }});
}

void lay_out_sweep(Draft& draft, const Study::SweepAxis& swept) {
  const std::string& name = swept.name.text;
  bind_parameters(draft, name);
  Points& points = draft.plan.points;
  Axis axis{.name = name,
            .values = values_of(draft, swept.values, fmt::format("the range of `{}`", name)),
            .is_logarithmic = swept.values.range && swept.values.range->is_logarithmic};
  points.columns.push_back({.name = name, .axis = points.axes.size(), .at = listed(axis.values)});
  points.axes.push_back(std::move(axis));
}

void check_point_count(const Points& points, const Place& place) {
  double count = 1;
  for (const Axis& axis : points.axes) count *= static_cast<double>(axis.size());
  if (count <= limits::points) return;
  throw InputError(place,
                   fmt::format("the axes up to this one give {:.3g} points, and the most is {:.0g}",
                               count, static_cast<double>(limits::points)),
                   "take fewer values, or cover many parameters with a [sample]");
}

}  // namespace

void lay_out_points(Draft& draft) {
  add_inputs(draft);
  if (!draft.study.scenarios.empty()) lay_out_scenarios(draft);
  for (const Study::SweepAxis& axis : draft.study.sweep) {
    lay_out_sweep(draft, axis);
    check_point_count(draft.plan.points, axis.name.place);
  }
  if (const auto& sample = draft.study.sample) {
    lay_out_sample(draft, *sample);
    check_point_count(draft.plan.points, sample->place);
  }
}

}  // namespace episweep::planning
