#pragma once

#include "engine/episweep.hpp"
#include "engine/store/layout.hpp"
#include "engine/store/shard.hpp"

namespace episweep {

/// What a Result reads from: a file or memory.
class Result::Source {
 public:
  virtual ~Source() = default;
  /// The range lies within the dataset, which is one of `datasets` and not an axis of labels.
  virtual void read(const Dataset& dataset, std::size_t first, std::span<double> values) const = 0;

  /// Throws InputError, with the nearest name, if there is none such.
  const Dataset& dataset(std::string_view name) const;
  std::size_t point_count() const;

  void set_attributes(const Attributes& all);

  std::map<std::string, std::string> attributes;
  std::vector<Dataset> datasets;
  std::vector<std::string> point_axes;
  std::vector<std::string> advice;  // by status code; may be short
  Shard shard;
};

/// The datasets of a whole result, in the order of its file: axes, fields, `status`, extras,
/// derived.
std::vector<Dataset> datasets_of(const Layout& layout);

std::vector<std::string> point_axis_names(const Layout& layout);
/// The memory that one point takes in a Tile.
std::size_t tile_bytes_per_point(const Layout& layout);
/// What is stored for a value of a field of labels: NaN becomes the label `failed`.
std::int8_t label_code(const Field& field, double value);

void add_accuracy(Attributes& attributes, const Accuracy& accuracy);

/// Empty if there is no such attribute.
std::string attribute_of(const Result& result, const std::string& name);

}  // namespace episweep
