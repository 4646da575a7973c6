// The shape of a result, known before any point is solved.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "engine/points/axis.hpp"

namespace episweep {

using Attributes = std::vector<std::pair<std::string, std::variant<std::string, double>>>;

/// Empty if there is no such attribute, or it is a number.
std::string text_attribute(const Attributes& attributes, std::string_view name);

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
  std::vector<Axis> other_axes;  // one named `group/name` is stored in that group
  std::vector<Field> fields;
  std::vector<std::string> statuses;  // the meaning of each code; the first is `ok`
  std::vector<std::string> advice;    // by code, a sentence on what to try; may be left empty
  std::vector<Extra> extras;
  std::vector<Extra> derived;  // without values: Job::derive gives them once the points are solved
  Attributes attributes;

  std::size_t point_count() const;
  /// How many values `field` has at each point.
  std::size_t width(const Field& field) const;
  /// The product of the sizes of these axes.
  std::size_t size_along(const std::vector<std::string>& axes) const;
  const Axis& axis(std::string_view name) const;
  /// About how large the result file is, in bytes.
  double file_size() const;
};

/// The results at a run of consecutive points.
struct Tile {
  std::size_t first = 0;
  std::size_t count = 0;
  std::vector<std::int8_t> status;
  std::vector<std::vector<double>> fields;  // each is count × width

  /// Sets the range and sizes the vectors. What they hold is left over from earlier use.
  void reshape(const Layout& layout, std::size_t first_point, std::size_t point_count);
};

/// The fields of a finished sweep, which may be larger than memory.
class FieldReader {
 public:
  virtual ~FieldReader() = default;
  /// Fills `values` from `Layout::fields[field]`, starting at `first` = point × width + position.
  virtual void read(std::size_t field, std::size_t first, std::span<double> values) const = 0;
};

}  // namespace episweep
