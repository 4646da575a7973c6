#include "engine/cli/findings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/cli/terminal.hpp"
#include "engine/store/amounts.hpp"

namespace episweep {
namespace {

std::vector<std::string> accuracy_row(const Dataset& output, const Accuracy& accuracy) {
  if (accuracy.points == 0) return {output.name, "not checked: every point tried failed"};
  const bool has_labels = !output.labels.empty();
  std::string remark = has_labels ? "the same labels" : "";
  if (accuracy.disagreements > 0) {
    remark = describe_count(accuracy.disagreements, "value") +
             (has_labels ? " with another label" : " missing from one solution");
  }
  if (has_labels) return {output.name, remark};
  if (accuracy.absolute_error == 0 && remark.empty()) return {output.name, "the same values"};
  const double digits = std::clamp(std::floor(-std::log10(accuracy.relative_error)), 0.0, 15.0);
  return {output.name, fmt::format("{:.1e} absolute", accuracy.absolute_error),
          fmt::format("{:.1e} relative", accuracy.relative_error),
          describe_count(static_cast<std::size_t>(digits), "digit"), remark};
}

}  // namespace

bool print_failures(std::FILE* stream, const Result& result) {
  const std::vector<Failures> causes = result.failures();
  if (causes.empty()) return false;
  std::size_t count = 0;
  for (const Failures& each : causes) count += each.count;
  print_line(stream,
             fmt::format("{} of {} failed; the outputs there are NaN:", describe_count(count),
                         describe_count(result.dataset("status").size(), "point")));
  for (const Failures& each : causes) {
    print_line(stream, fmt::format("  {}: {}", each.cause, describe_count(each.count, "point")));
    for (const std::string& point : each.examples) print_line(stream, "    at " + point);
    if (!each.advice.empty()) print_line(stream, "    " + each.advice);
  }
  return true;
}

void print_accuracy(std::FILE* stream, const Result& result) {
  std::vector<std::vector<std::string>> rows;
  std::size_t points = 0;
  for (const Dataset& each : result.datasets()) {
    if (!each.accuracy) continue;
    points = each.accuracy->points;
    rows.push_back(accuracy_row(each, *each.accuracy));
  }
  if (rows.empty()) return;
  print_line(stream, fmt::format("Largest errors against a tighter solution at {}:",
                                 describe_count(points, "point")));
  print_table(stream, rows);
}

bool is_verified(const Result& result) {
  return std::ranges::any_of(result.datasets(),
                             [](const Dataset& each) { return each.accuracy.has_value(); });
}

}  // namespace episweep
