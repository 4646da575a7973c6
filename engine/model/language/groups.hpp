// Groupings, and the places in them that an expression is expanded at.
#pragma once

#include <span>

#include "engine/points/axis.hpp"
#include "engine/study/syntax.hpp"

namespace episweep::planning {

/// The groupings that a name runs over, outermost first. A contact matrix has one of them twice.
using Shape = std::vector<std::size_t>;

/// One group of one grouping.
struct Member {
  std::size_t grouping = 0;
  std::size_t position = 0;
};

struct Groups {
  std::vector<Axis> groupings;

  std::size_t grouping_named(const Word& name) const;
  /// The size of `groupings` if there is none.
  std::size_t find_grouping(std::string_view name) const;
  std::size_t position_of(const Word& label, std::size_t grouping) const;

  Shape shape_of(std::span<const Loop> loops) const;
  /// The number of elements. Refuses a shape that is too large to expand.
  std::size_t size_of(const Shape& shape, const Place& place) const;
  /// Elements are numbered in row-major order.
  std::vector<Member> members_of(const Shape& shape, std::size_t element) const;

  /// Such as `S[child, high]`.
  std::string element_name(const std::string& name, const Shape& shape, std::size_t element) const;
  /// Such as "runs over `age`" or "has no groups".
  std::string describe(const Shape& shape) const;
};

/// Adds the groupings of `more` that `shape` lacks, counting repeats.
void widen(Shape& shape, const Shape& more);

}  // namespace episweep::planning
