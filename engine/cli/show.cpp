#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/cli/commands.hpp"
#include "engine/cli/findings.hpp"
#include "engine/cli/picture.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/store/amounts.hpp"
#include "engine/store/source.hpp"

namespace episweep {
namespace {

using TableRows = std::vector<std::vector<std::string>>;

constexpr std::size_t most_listed = 8;

std::string comma_list(const std::vector<std::string>& items) {
  std::string list;
  for (std::size_t i = 0; i < std::min(most_listed, items.size()); ++i)
    list += (i > 0 ? ", " : "") + items[i];
  return items.size() > most_listed ? list + ", ..." : list;
}

std::string describe_labels(Cursor& values) {
  const Dataset& dataset = values.dataset();
  std::vector<std::size_t> counts(dataset.labels.size());
  for (std::size_t i = 0, size = dataset.size(); i < size; ++i)
    ++counts[static_cast<std::size_t>(values.at(i))];
  std::vector<std::string> items;
  for (std::size_t code = 0; code < counts.size(); ++code) {
    if (counts[code] > 0)
      items.push_back(dataset.labels[code] + " " + describe_count(counts[code]));
  }
  return comma_list(items);
}

std::string describe_range(Cursor& values) {
  double low = std::numeric_limits<double>::infinity();
  double high = -low;
  std::size_t missing = 0;
  const std::size_t size = values.dataset().size();
  for (std::size_t i = 0; i < size; ++i) {
    const double value = values.at(i);
    missing += std::isnan(value) ? 1 : 0;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  if (missing == size) return "NaN";
  const std::string range =
      low == high ? fmt::format("{:g}", low) : fmt::format("{:g} to {:g}", low, high);
  return missing == 0 ? range : fmt::format("{}; {} NaN", range, describe_count(missing));
}

/// Such as `child 0.3, adult 0.7`. Empty unless the values lie along a few labels.
std::string describe_each(const Result& result, Cursor& values) {
  const Dataset& dataset = values.dataset();
  if (dataset.axes.size() != 1 || dataset.size() > most_listed) return "";
  const auto axis = std::ranges::find(result.datasets(), dataset.axes[0], &Dataset::name);
  if (axis == result.datasets().end()) return "";  // a shard's points
  std::vector<std::string> items = axis->labels;
  for (std::size_t i = 0; i < items.size(); ++i) items[i] += " " + values.describe(i);
  return comma_list(items);
}

std::vector<std::string> axis_row(const Result& result, const Dataset& axis) {
  Cursor values(result, axis);
  return {axis.name, describe_count(axis.size(), "value"),
          axis.labels.empty() ? describe_range(values) : comma_list(axis.labels), axis.units,
          axis.is_logarithmic ? "log scale" : ""};
}

std::vector<std::string> output_row(const Result& result, const Dataset& output) {
  Cursor values(result, output);
  std::string summary = output.size() == 1 ? values.describe(0) : describe_each(result, values);
  if (summary.empty())
    summary = output.labels.empty() ? describe_range(values) : describe_labels(values);
  const bool has_axes = !output.axes.empty() && !result.attributes().contains("shard");
  return {output.name, has_axes ? "(" + comma_list(output.axes) + ")" : "", summary, output.units,
          output.long_name == output.name ? "" : output.long_name};
}

void print_section(const Result& result, const char* heading, Dataset::Role role) {
  TableRows rows;
  for (const Dataset& each : result.datasets()) {
    if (each.role != role) continue;
    rows.push_back(role == Dataset::Role::axis ? axis_row(result, each) : output_row(result, each));
  }
  if (rows.empty()) return;
  print_line(stdout, fmt::format("\n{}:", heading));
  print_table(stdout, rows);
}

void print_heading(const Result& result) {
  if (const std::string title = attribute_of(result, "title"); !title.empty())
    print_line(stdout, title);
  std::vector<std::string> facts{describe_count(result.dataset("status").size(), "point")};
  for (const char* name : {"shard", "method", "rtol", "atol", "step", "memory"}) {
    const std::string value = attribute_of(result, name);
    if (!value.empty()) facts.push_back(fmt::format("{} {}", name, value));
  }
  facts.push_back("episweep " + attribute_of(result, "episweep_version"));
  print_line(stdout, comma_list(facts));
}

const Dataset* first_drawable(const Result& result) {
  const auto found = std::ranges::find_if(result.datasets(), [](const Dataset& each) {
    const bool is_unordered = each.axes == std::vector<std::string>{"sample"};
    return each.role == Dataset::Role::output && each.size() > 1 && !is_unordered;
  });
  return found == result.datasets().end() ? nullptr : &*found;
}

}  // namespace

int show_command(const ShowOptions& options) {
  const Result result = Result::open(options.result);
  const Dataset* drawn =
      options.output.empty() ? first_drawable(result) : &output_named(result, options.output);
  const Positions held = positions_at(result, options.at);

  print_heading(result);
  print_section(result, "Axes", Dataset::Role::axis);
  print_section(result, "Outputs", Dataset::Role::output);
  print_section(result, "Also", Dataset::Role::other);
  print_line(stdout, "");
  if (!print_failures(stdout, result)) print_line(stdout, "No point failed.");
  print_accuracy(stdout, result);
  if (drawn != nullptr && !result.attributes().contains("shard"))
    print_picture(result, *drawn, held);
  return exit_done;
}

}  // namespace episweep
