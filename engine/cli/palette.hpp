#pragma once

#include <span>

#include "engine/episweep.hpp"

namespace episweep {

/// Turns values into a terminal's cells: viridis colours where it has them, else shades of text.
class Palette {
 public:
  /// The scale spans the finite `values`, or the dataset's labels.
  Palette(const Dataset& dataset, std::span<const double> values);

  double low() const { return low_; }
  double high() const { return high_; }
  /// From 0 at the low end to 1 at the high one.
  double fraction(double value) const;

  /// In colour, a cell shows two values, one above the other.
  static bool has_colour();
  std::string cell(double upper, double lower) const;
  std::string legend() const;

 private:
  std::vector<std::string> labels_;
  std::vector<double> seen_codes_;
  double low_;
  double high_;
  bool has_gaps_ = false;
};

}  // namespace episweep
