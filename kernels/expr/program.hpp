#pragma once

#include "kernels/expr/graph.hpp"

namespace episweep::expr {

/// Assignments to distinct variables, all at once: every value is of the old ones.
struct Program {
  Exprs targets;
  Exprs values;

  Program& set(Expr target, Expr value) {
    targets.push_back(target);
    values.push_back(value);
    return *this;
  }

  Program& set(std::span<const Expr> more_targets, std::span<const Expr> their_values) {
    for (std::size_t i = 0; i < more_targets.size(); ++i) set(more_targets[i], their_values[i]);
    return *this;
  }

  Program& set(const Program& other) { return set(other.targets, other.values); }
  bool empty() const { return targets.empty(); }
};

}  // namespace episweep::expr
