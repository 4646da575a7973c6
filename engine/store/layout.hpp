// The shape of a result, known before any point is solved.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "engine/points/axis.hpp"

namespace episweep {

using Attributes = std::vector<std::pair<std::string, std::variant<std::string, double>>>;

/// Values recorded at every point, shaped as the points' axes and then its own.
struct Field {
  std::string name;
  std::vector<std::string> own_axes;
  std::vector<std::string> labels;  // if any, the values are codes: indices into these
  Attributes attributes;            // `long_name`, `units`, `formula`
};

/// Values held whole in memory, such as sampled parameters and estimates.
struct Extra {
  std::string path;  // `name` or `group/name`
  std::vector<std::string> axes;
  std::vector<double> values;
  Attributes attributes;
};

struct Layout {
  std::vector<Axis> point_axes;
  std::vector<Axis> other_axes;
  std::vector<Field> fields;
  std::vector<std::string> statuses;  // the meaning of each code; the first is `ok`
  std::vector<Extra> extras;
  Attributes attributes;

  std::size_t point_count() const;
  /// How many values `field` has at each point.
  std::size_t width(const Field& field) const;
};

/// The results at a run of consecutive points.
struct Tile {
  std::size_t first = 0;
  std::size_t count = 0;
  std::vector<std::int8_t> status;
  std::vector<std::vector<double>> fields;  // each is count × width
};

}  // namespace episweep
