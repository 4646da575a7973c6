#include "engine/fit/report.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/diagnostics/spelling.hpp"

namespace episweep::fitting {
namespace {

std::string heading(const Problem& problem, const Study::Fit& fit) {
  std::vector<std::string> columns;
  for (const auto& observed : fit.observed) columns.push_back(observed.column.text);
  return fmt::format("Fit to {} value{} of {}, t = {:g} to {:g}, with the loss `{}`",
                     problem.data.size(), problem.data.size() == 1 ? "" : "s", quoted_list(columns),
                     problem.times.front(), problem.times.back(), name_of(problem.loss));
}

std::size_t name_width(const Problem& problem) {
  std::size_t width = 0;
  for (const Unknown& unknown : problem.unknowns) width = std::max(width, unknown.name.size());
  return width;
}

std::string notes_on(const Problem& problem) {
  std::string text;
  for (const std::string& note : problem.notes) text += "  " + note + '\n';
  return text;
}

std::string note_on_runs(const Scatter& scatter, std::size_t count) {
  if (scatter.correlation < std::max(0.3, 3 / std::sqrt(static_cast<double>(count)))) return {};
  return fmt::format(
      "  Successive residuals are correlated ({:.2f}), so the intervals are likely too narrow.\n",
      scatter.correlation);
}

}  // namespace

FitPreview preview_of(const Problem& problem, const Study::Fit& fit) {
  FitPreview preview{.heading = heading(problem, fit), .warnings = problem.warnings};
  for (const Unknown& unknown : problem.unknowns) {
    preview.lines.push_back(
        fmt::format("{} from {:g} to {:g}", unknown.name, unknown.low, unknown.high));
  }
  preview.lines.insert(preview.lines.end(), problem.notes.begin(), problem.notes.end());
  return preview;
}

std::string describe(const Estimate& estimate, const Problem& problem, const Study::Fit& fit) {
  const std::size_t width = name_width(problem);
  std::string text = heading(problem, fit) + '\n';
  text += fmt::format("  {:{}}  {:>12}  {:>14}  95 % interval\n", "", width, "estimate",
                      "standard error");
  for (std::size_t j = 0; j < problem.unknowns.size(); ++j) {
    const Unknown& unknown = problem.unknowns[j];
    const double value = estimate.best.point[j];
    const std::string error = estimate.intervals[j].bound
                                  ? "on a bound"
                                  : fmt::format("{:.3g}", estimate.scatter.standard_errors[j]);
    text += fmt::format("  {:{}}  {:12.6g}  {:>14}  {:.5g} to {:.5g}\n", unknown.name, width, value,
                        error, estimate.intervals[j].low, estimate.intervals[j].high);
  }
  text += fmt::format("  {}: {:.9g}\n",
                      problem.loss == Loss::squares ? "Sum of squares" : "Negative log-likelihood",
                      estimate.best.loss);
  return text + notes_on(problem) + note_on_runs(estimate.scatter, problem.data.size());
}

}  // namespace episweep::fitting
