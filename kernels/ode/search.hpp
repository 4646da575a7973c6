// Finds where in a step a condition changes.
#pragma once

#include "kernels/ode/path.hpp"

namespace episweep::ode {

/// Narrows [low, high] in each lane, by the Anderson-Björck form of false position.
class Search {
 public:
  Search() = default;
  /// Both are of `theta`. `guide` is continuous, and passes zero where `condition` changes.
  Search(Expr condition, Expr guide, const Path& path, Builder& builder);

  /// `low` and `high` must be set. Where the condition differs between them, they end up just
  /// before and just after its change, and `found` is set. Elsewhere they stay.
  void operator()(Packs packs) const;

  Variable low;
  Variable high;
  Variable found;
  Variable holds_at_low;
  /// Where the guide is nearest to zero.
  Expr root;

 private:
  Variable is_open_;
  Kernel begin_;
  Kernel narrow_;
};

}  // namespace episweep::ode
