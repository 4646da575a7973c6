// Picking parts of a result that may be larger than memory.
#pragma once

#include "engine/episweep.hpp"

namespace episweep {

/// A position along each of some axes, by name.
using Positions = std::map<std::string, std::size_t>;

/// From the arguments of `--at`, each `AXIS=VALUE`. Throws InputError.
Positions positions_at(const Result& result, const std::vector<std::string>& arguments);

/// Any dataset but an axis. Throws InputError, with the nearest name, if there is none such.
const Dataset& output_named(const Result& result, const std::string& name);

/// How far apart the dataset's values lie along an axis; 0 if it lacks that axis.
std::size_t stride_along(const Dataset& dataset, const std::string& axis);

/// Reads a dataset value by value, keeping only the stretch round the latest.
class Cursor {
 public:
  /// A short stretch suits scattered reading.
  Cursor(const Result& result, const Dataset& dataset, std::size_t stretch = 1 << 14)
      : result_(result), dataset_(dataset), stretch_(stretch) {}

  const Dataset& dataset() const { return dataset_; }
  double at(std::size_t position);
  /// The label, or the number to six digits.
  std::string describe(std::size_t position);

 private:
  const Result& result_;
  const Dataset& dataset_;
  std::size_t stretch_;
  std::size_t first_ = 0;
  std::vector<double> values_;
};

}  // namespace episweep
