#include "engine/model/language/curve.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/expr/operations.hpp"

namespace episweep::planning {

using expr::Expr;

Curve::Curve(expr::Graph& graph, expr::Exprs x, expr::Exprs y, Interpolation between)
    : x_(std::move(x)), y_(std::move(y)), between_(between) {
  if (!std::ranges::all_of(x_, &Expr::is_constant) ||
      !std::ranges::all_of(y_, &Expr::is_constant)) {
    return;
  }
  expr::Array origins{x_.front().constant()};
  expr::Array levels{y_.front().constant()};
  expr::Array slopes{0};
  for (std::size_t knot = 0; knot < x_.size(); ++knot) {
    origins.push_back(x_[knot].constant());
    levels.push_back(y_[knot].constant());
    const bool is_flat = knot + 1 == x_.size() || x_[knot + 1].same_as(x_[knot]);
    slopes.push_back(is_flat ? 0
                             : ((y_[knot + 1] - y_[knot]) / (x_[knot + 1] - x_[knot])).constant());
  }
  knots_ = &graph.keep({origins.begin() + 1, origins.end()});
  origins_ = &graph.keep(std::move(origins));
  levels_ = &graph.keep(std::move(levels));
  slopes_ = &graph.keep(std::move(slopes));
}

Expr Curve::operator()(Expr argument) const {
  if (knots_ == nullptr) return by_comparisons(argument);
  const Expr piece = search(*knots_, argument);
  if (between_ == Interpolation::hold) return entry(*levels_, piece);
  return entry(*levels_, piece) + entry(*slopes_, piece) * (argument - entry(*origins_, piece));
}

Expr Curve::by_comparisons(Expr argument) const {
  Expr value = y_.front();
  Expr is_ordered = 1;
  for (std::size_t knot = 0; knot < x_.size(); ++knot) {
    Expr piece = y_[knot];
    if (knot + 1 < x_.size()) {
      is_ordered = both(is_ordered, x_[knot] <= x_[knot + 1]);
      if (between_ == Interpolation::linear) {
        piece += (y_[knot + 1] - y_[knot]) / (x_[knot + 1] - x_[knot]) * (argument - x_[knot]);
      }
    }
    value = select(x_[knot] <= argument, piece, value);
  }
  return select(is_ordered, value, NAN);
}

}  // namespace episweep::planning
