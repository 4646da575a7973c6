#pragma once

#include <functional>
#include <span>

#include "engine/points/axis.hpp"

namespace episweep {

/// The value at each position of an axis. Safe to call from any thread. Drawn values are worked
/// out on demand, so a large sample takes no memory.
using Sequence = std::function<double(std::size_t position)>;

Sequence listed(std::vector<double> values);

/// The points to visit: the product of some axes, numbered with the last axis running fastest.
class Points {
 public:
  /// An input of the model, as it varies along one axis.
  struct Column {
    std::string name;
    std::size_t axis = 0;
    Sequence at;
    bool is_sampled = false;  // its axis is `sample`, so a result stores it beside that axis
  };

  std::vector<Axis> axes;
  std::vector<Column> columns;
  bool is_saltelli = false;  // the last axis is a Saltelli design over the sampled columns

  std::size_t count() const;
  /// The values of `column` at the points from `first` on.
  void fill(std::size_t column, std::size_t first, std::span<double> values) const;
  /// The values of `column`, one per position on its axis.
  std::vector<double> along_axis(std::size_t column) const;
  /// Such as `sigma = 0.5, alpha = 0.01`; empty if there are no axes.
  std::string describe(std::size_t point) const;

 private:
  /// How many consecutive points share a position on `axis`.
  std::size_t stride(std::size_t axis) const;
};

}  // namespace episweep
