#include "engine/store/source.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/spelling.hpp"

namespace episweep {

const Dataset& Result::Source::dataset(std::string_view name) const {
  const auto found = std::ranges::find(datasets, name, &Dataset::name);
  if (found != datasets.end()) return *found;
  std::vector<std::string> known;
  known.reserve(datasets.size());
  for (const Dataset& each : datasets) known.push_back(each.name);
  throw InputError(fmt::format("the result has no `{}`", name), spelling_hint(name, known));
}

std::size_t Result::Source::point_count() const {
  std::size_t count = 1;
  for (const std::string& name : point_axes) count *= dataset(name).size();
  return count;
}

void Result::Source::set_attributes(const Attributes& all) {
  for (const auto& [name, value] : all) {
    attributes[name] = std::visit([](const auto& each) { return fmt::format("{}", each); }, value);
  }
}

std::vector<Dataset> datasets_of(const Layout& layout) {
  std::vector<Dataset> datasets;
  const auto add = [&](const std::string& name, Dataset::Role role, std::vector<std::string> axes,
                       const std::vector<std::string>& labels, const Attributes& attributes) {
    std::vector<std::size_t> shape(axes.size());
    for (std::size_t i = 0; i < axes.size(); ++i) shape[i] = layout.axis(axes[i]).size();
    datasets.push_back({name, role, std::move(axes), std::move(shape), labels,
                        text_attribute(attributes, "long_name"),
                        text_attribute(attributes, "units")});
  };
  for (const auto* axes : {&layout.point_axes, &layout.other_axes}) {
    for (const Axis& axis : *axes) {
      add(axis.name, Dataset::Role::axis, {axis.name}, axis.labels, {{"units", axis.units}});
      datasets.back().is_logarithmic = axis.is_logarithmic;
    }
  }
  for (const Field& field : layout.fields) {
    std::vector<std::string> axes = point_axis_names(layout);
    axes.insert(axes.end(), field.own_axes.begin(), field.own_axes.end());
    add(field.name, Dataset::Role::output, std::move(axes), field.labels, field.attributes);
  }
  add("status", Dataset::Role::status, point_axis_names(layout), layout.statuses, {});
  for (const auto* extras : {&layout.extras, &layout.derived}) {
    for (const Extra& extra : *extras) {
      add(extra.path, Dataset::Role::other, extra.axes, {}, extra.attributes);
    }
  }
  return datasets;
}

std::vector<std::string> point_axis_names(const Layout& layout) {
  std::vector<std::string> names;
  names.reserve(layout.point_axes.size());
  for (const Axis& axis : layout.point_axes) names.push_back(axis.name);
  return names;
}

std::size_t tile_bytes_per_point(const Layout& layout) {
  std::size_t bytes = 1;
  for (const Field& field : layout.fields) bytes += layout.width(field) * sizeof(double);
  return bytes;
}

std::int8_t label_code(const Field& field, double value) {
  if (value >= 0 && value < static_cast<double>(field.labels.size())) {
    return static_cast<std::int8_t>(value);
  }
  return static_cast<std::int8_t>(std::ranges::find(field.labels, "failed") - field.labels.begin());
}

void add_accuracy(Attributes& attributes, const Accuracy& accuracy) {
  attributes.emplace_back("verify_points", static_cast<double>(accuracy.points));
  attributes.emplace_back("verify_absolute_error", accuracy.absolute_error);
  attributes.emplace_back("verify_relative_error", accuracy.relative_error);
  attributes.emplace_back("verify_disagreements", static_cast<double>(accuracy.disagreements));
}

std::string attribute_of(const Result& result, const std::string& name) {
  const auto found = result.attributes().find(name);
  return found == result.attributes().end() ? "" : found->second;
}

}  // namespace episweep
