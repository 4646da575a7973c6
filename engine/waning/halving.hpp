// The step of a grid, where the study gives none. Each point halves its own until the answer
// stands still, so it never depends on which other points there are.
#pragma once

#include "engine/waning/variant.hpp"

namespace episweep {

/// Coarse, and a whole fraction of the age at which a curve first jumps.
double first_grid_step(std::span<const Circumstance> circumstances, double span);

class Halving {
 public:
  /// Takes in one row, solved at half the step of the one before. Returns whether it is final.
  bool accepts(const Variant& variant, const PointTable& table, std::size_t row);

 private:
  std::vector<double> results_;  // of every probe; empty after a failure
  std::vector<double> changes_;  // between those and the ones before, by group of probes
  int agreements_ = 0;
  int failures_ = 0;
};

}  // namespace episweep
