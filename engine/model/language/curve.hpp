// An entry of `[tables]` as a function.
#pragma once

#include "engine/study/choices.hpp"
#include "kernels/expr/graph.hpp"

namespace episweep::planning {

/// Beyond the ends, the end values hold. Every corner shows in the expression as a search or a
/// comparison, from which the solver works out its breakpoints.
class Curve {
 public:
  Curve(expr::Graph& graph, expr::Exprs x, expr::Exprs y, Interpolation between);

  /// NaN at a point where the `x` are not in order.
  expr::Expr operator()(expr::Expr argument) const;

 private:
  expr::Expr by_comparisons(expr::Expr argument) const;

  expr::Exprs x_;
  expr::Exprs y_;
  Interpolation between_;
  // Set if the table is all numbers. Piece 0 lies before the first knot.
  const expr::Array* knots_ = nullptr;
  const expr::Array* origins_ = nullptr;
  const expr::Array* levels_ = nullptr;
  const expr::Array* slopes_ = nullptr;
};

}  // namespace episweep::planning
