#include "engine/points/points.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

namespace episweep {

Sequence listed(std::vector<double> values) {
  // Shared, so that copying the points does not copy a long list.
  return [list = std::make_shared<const std::vector<double>>(std::move(values))](
             std::size_t position) { return (*list)[position]; };
}

std::size_t Points::count() const {
  return axes.empty() ? 1 : axes.front().size() * stride(0);
}

std::size_t Points::stride(std::size_t axis) const {
  std::size_t product = 1;
  for (std::size_t inner = axis + 1; inner < axes.size(); ++inner) product *= axes[inner].size();
  return product;
}

void Points::fill(std::size_t column, std::size_t first, std::span<double> values) const {
  const Column& source = columns[column];
  const std::size_t repeats = stride(source.axis);
  const std::size_t size = axes[source.axis].size();
  std::size_t position = first / repeats % size;
  std::size_t run = repeats - first % repeats;
  while (!values.empty()) {
    run = std::min(run, values.size());
    std::fill_n(values.begin(), run, source.at(position));
    values = values.subspan(run);
    run = repeats;
    if (++position == size) position = 0;
  }
}

std::vector<double> Points::along_axis(std::size_t column) const {
  const Column& source = columns[column];
  std::vector<double> values(axes[source.axis].size());
  for (std::size_t position = 0; position < values.size(); ++position) {
    values[position] = source.at(position);
  }
  return values;
}

std::string Points::describe(std::size_t point) const {
  std::string text;
  const auto add = [&](const std::string& name, const std::string& value) {
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", name, value);
  };
  for (std::size_t index = 0; index < axes.size(); ++index) {
    const Axis& axis = axes[index];
    const std::size_t position = point / stride(index) % axis.size();
    add(axis.name, axis.labels.empty() ? fmt::format("{:.10g}", axis.values[position])
                                       : axis.labels[position]);
    for (const Column& column : columns) {
      if (column.is_sampled && column.axis == index) {
        add(column.name, fmt::format("{:.10g}", column.at(position)));
      }
    }
  }
  return text;
}

}  // namespace episweep
