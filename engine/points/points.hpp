#pragma once

#include <span>

#include "engine/points/axis.hpp"

namespace episweep {

/// The points to visit: the product of some axes, numbered with the last axis running fastest.
class Points {
 public:
  /// An input of the model, as it varies along one axis.
  struct Column {
    std::string name;
    std::size_t axis = 0;
    std::vector<double> values;  // one per position on that axis
  };

  std::vector<Axis> axes;
  std::vector<Column> columns;

  std::size_t count() const;
  /// The values of `column` at the points from `first` on.
  void fill(std::size_t column, std::size_t first, std::span<double> values) const;
  /// Such as `sigma = 0.5, alpha = 0.01`; empty if there are no axes.
  std::string describe(std::size_t point) const;
};

}  // namespace episweep
