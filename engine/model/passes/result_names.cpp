// Axes, outputs and what is added to them all share the root of the result file.
#include <fmt/core.h>

#include "engine/model/passes/draft.hpp"
#include "engine/sensitivity/datasets.hpp"

namespace episweep::planning {

void check_result_names(Draft& draft) {
  const Study& study = draft.study;
  const Plan& plan = draft.plan;
  std::unordered_map<std::string, std::string> taken{{"status", "each point's status"},
                                                     {"fit", "the results of a fit"}};
  if (!study.scenarios.empty()) taken["scenario"] = "the axis of the scenarios";
  if (study.sample) taken["sample"] = "the axis of the sample";
  if (!plan.solve.times.empty()) taken["time"] = "the axis of a series";
  if (!plan.solve.since.empty()) taken["since"] = "an axis of a profile";
  if (plan.points.is_saltelli) {
    taken[std::string(parameter_axis)] = "the axis of the sensitivity indices";
    for (const Output& output : plan.outputs) {
      for (const IndexDataset& dataset : index_datasets) {
        taken[output.name + std::string(dataset.suffix)] =
            fmt::format("the sensitivity of `{}`", output.name);
      }
    }
  }

  const auto claim = [&](const Word& name, const std::string& use) {
    const auto [entry, is_new] = taken.emplace(name.text, use);
    if (is_new) return;
    throw InputError(
        name.place,
        fmt::format("the result already uses the name `{}` for {}", name.text, entry->second),
        "choose another name here");
  };
  for (const Study::SweepAxis& axis : study.sweep) claim(axis.name, "an axis of the sweep");
  if (study.sample) {
    for (const auto& law : study.sample->laws) claim(law.parameter, "a sampled parameter");
    for (const auto& column : study.sample->columns) claim(column.parameter, "a sampled parameter");
  }
  for (const Study::Grouping& grouping : study.groups)
    claim(grouping.name, "the axis of a grouping");
  // A fit's outputs are its observed columns, which are not stored under those names.
  if (draft.options.allows_since_last) return;
  for (const Study::Output& output : study.outputs) claim(output.name, "an output");
}

}  // namespace episweep::planning
