// Products that divide by something grouped, such as a group's size.
#pragma once

#include "engine/model/language/scope.hpp"

namespace episweep::planning {

/// The value of a chain of `*` and `/` whose operands are `factors`. Zero divided by an empty
/// group's zero is zero, in whatever order the factors come.
Expr product_of(const Syntax& chain, const Exprs& factors, const Names& names, const Scope& scope);

}  // namespace episweep::planning
