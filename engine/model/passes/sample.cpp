// `[sample]`: an axis along which several parameters vary at once.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "engine/diagnostics/limits.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "engine/model/language/functions.hpp"
#include "engine/model/passes/numbers.hpp"
#include "engine/points/design.hpp"
#include "engine/points/distribution.hpp"

namespace episweep::planning {
namespace {

const Distribution& distribution_of(const Syntax& call) {
  std::vector<std::string> known;
  for (const Distribution& distribution : distributions()) {
    if (distribution.name == call.name) return distribution;
    known.emplace_back(distribution.name);
  }
  throw InputError(call.place, fmt::format("there is no distribution `{}`", call.name),
                   spelling_hint(call.name, known));
}

Sequence drawn(Draft& draft, const Study::Sample::Law& law, Sequence probabilities) {
  const Distribution& distribution = distribution_of(law.law);
  bind_parameters(draft, law.parameter.text);
  const std::string what = fmt::format("the distribution of `{}`", law.parameter.text);
  std::vector<double> arguments;
  std::string listing;
  for (const Syntax* argument : arguments_of(law.law, distribution.usage)) {
    arguments.push_back(fixed_number(draft, *argument, what));
    listing += fmt::format("{}{:.12g}", listing.empty() ? "" : ", ", arguments.back());
  }
  if (!distribution.accepts(arguments)) {
    throw InputError(law.law.place,
                     fmt::format("`{}({})` is not a distribution", distribution.name, listing),
                     fmt::format("`{}` needs {}", distribution.usage, distribution.requirement));
  }
  return [quantile = distribution.quantile, arguments, probabilities = std::move(probabilities)](
             std::size_t position) { return quantile(arguments, probabilities(position)); };
}

Design design_of(Draft& draft, const Study::Sample& sample) {
  Design design{.method = sample.method, .dimensions = sample.laws.size()};
  if (design.dimensions > Design::max_dimensions) {
    throw InputError(sample.place,
                     fmt::format("a sample varies at most {} parameters", Design::max_dimensions),
                     "vary fewer, or give the draws in a `file`");
  }
  bind_parameters(draft);
  const bool is_saltelli = sample.method == SampleMethod::saltelli;
  const std::size_t most = limits::axis_values / (is_saltelli ? design.dimensions + 2 : 1);
  design.count = whole_number(draft, sample.count.value(), "`count`", is_saltelli ? 2 : 1,
                              static_cast<double>(most));
  if (sample.seed) design.seed = whole_number(draft, *sample.seed, "`seed`", 0, 0x1p53);
  if (is_saltelli) {
    draft.plan.notes.push_back(fmt::format("The Saltelli design has {} × ({} + 2) = {} points.",
                                           design.count, design.dimensions, design.size()));
  }
  return design;
}

// A sweep visits each draw many times, and some quantiles cost more than solving a point.
void tabulate_draws(Points& points) {
  constexpr std::size_t most_kept = 1 << 22;
  if (points.axes.back().size() * points.columns.size() > most_kept) return;
  for (std::size_t index = 0; index < points.columns.size(); ++index) {
    if (points.columns[index].is_sampled)
      points.columns[index].at = listed(points.along_axis(index));
  }
}

}  // namespace

void lay_out_sample(Draft& draft, const Study::Sample& sample) {
  Points& points = draft.plan.points;
  const auto add_column = [&](const Word& parameter, Sequence values) {
    points.columns.push_back({parameter.text, points.axes.size(), std::move(values), true});
  };
  Axis axis{.name = "sample"};
  for (const Study::Sample::Column& column : sample.columns) {
    add_column(column.parameter, listed(column.values));
    axis.values.resize(column.values.size());
  }
  if (!sample.laws.empty()) {
    const Design design = design_of(draft, sample);
    const std::vector<Sequence> coordinates = design.coordinates();
    for (std::size_t index = 0; index < sample.laws.size(); ++index) {
      add_column(sample.laws[index].parameter,
                 drawn(draft, sample.laws[index], coordinates[index]));
    }
    axis.values.resize(design.size());
    points.is_saltelli = design.method == SampleMethod::saltelli;
  }
  std::iota(axis.values.begin(), axis.values.end(), 0.0);
  points.axes.push_back(std::move(axis));
  tabulate_draws(points);
}

}  // namespace episweep::planning
