// Spreads the keys of a table, such as `[initial]`, over the elements that they set.
#pragma once

#include "engine/model/passes/draft.hpp"

namespace episweep::planning {

struct Assignment {
  Family* family = nullptr;
  /// For each element, the key that sets it, or null. One that picks a group beats one for all.
  std::vector<const Study::Setting*> settings;

  /// What is written for an element that is set.
  const Syntax& syntax(const Names& names, std::size_t element) const;
  Expr value(Draft& draft, std::size_t element, const Scope& scope) const;
};

/// One for each name in `settings`, all of which must be of this kind.
std::vector<Assignment> assignments_of(const Names& names, std::span<const Study::Setting> settings,
                                       Family::Kind kind);

}  // namespace episweep::planning
