#include "engine/store/layout.hpp"

#include <stdexcept>

namespace episweep {

std::string text_attribute(const Attributes& attributes, std::string_view name) {
  for (const auto& [key, value] : attributes) {
    const auto* text = std::get_if<std::string>(&value);
    if (key == name && text != nullptr) return *text;
  }
  return {};
}

std::size_t Layout::point_count() const {
  std::size_t count = 1;
  for (const Axis& each : point_axes) count *= each.size();
  return count;
}

std::size_t Layout::width(const Field& field) const {
  return size_along(field.own_axes);
}

std::size_t Layout::size_along(const std::vector<std::string>& axes) const {
  std::size_t size = 1;
  for (const std::string& name : axes) size *= axis(name).size();
  return size;
}

const Axis& Layout::axis(std::string_view name) const {
  for (const auto* axes : {&point_axes, &other_axes}) {
    for (const Axis& each : *axes) {
      if (each.name == name) return each;
    }
  }
  throw std::logic_error("the layout has no axis " + std::string(name));
}

double Layout::file_size() const {
  constexpr double metadata_per_dataset = 1024;
  std::size_t point_bytes = 1;
  for (const Field& field : fields) {
    point_bytes += width(field) * (field.labels.empty() ? sizeof(double) : 1);
  }
  std::size_t other_values = 0;
  for (const Axis& each : point_axes) other_values += each.size();
  for (const Axis& each : other_axes) other_values += each.size();
  for (const Extra& extra : extras) other_values += extra.values.size();
  for (const Extra& extra : derived) other_values += size_along(extra.axes);
  const std::size_t datasets =
      point_axes.size() + other_axes.size() + fields.size() + extras.size() + derived.size();
  return static_cast<double>(point_bytes) * static_cast<double>(point_count()) +
         static_cast<double>(other_values * sizeof(double) +
                             text_attribute(attributes, "study").size()) +
         metadata_per_dataset * static_cast<double>(datasets + 6);
}

void Tile::reshape(const Layout& layout, std::size_t first_point, std::size_t point_count) {
  first = first_point;
  count = point_count;
  status.resize(count);
  fields.resize(layout.fields.size());
  for (std::size_t i = 0; i < fields.size(); ++i) {
    fields[i].resize(count * layout.width(layout.fields[i]));
  }
}

}  // namespace episweep
