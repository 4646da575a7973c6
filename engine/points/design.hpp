// Ways to spread points over the unit cube.
#pragma once

#include <cstdint>

#include "engine/points/points.hpp"
#include "engine/study/choices.hpp"

namespace episweep {

struct Design {
  /// Half of the dimensions that the Sobol tables hold, since `saltelli` takes two each.
  static constexpr std::size_t max_dimensions = 1800;

  SampleMethod method = SampleMethod::sobol;
  std::size_t count = 0;  // below 2^31; for `saltelli`, the base size
  std::size_t dimensions = 0;
  std::uint64_t seed = 0;

  /// For `saltelli`, `count` blocks of `dimensions + 2` points: A, then A with each coordinate in
  /// turn taken from B, then B.
  std::size_t size() const;
  /// One sequence per dimension, strictly between 0 and 1.
  std::vector<Sequence> coordinates() const;
};

}  // namespace episweep
