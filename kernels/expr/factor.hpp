#pragma once

#include <optional>

#include "kernels/expr/graph.hpp"

namespace episweep::expr {

/// Each root divided by `factor`, where every one of its terms visibly has that factor. No
/// division is made, so the quotient is still right where the factor is zero.
std::vector<std::optional<Expr>> factor_out(std::span<const Expr> roots, Expr factor);
std::optional<Expr> factor_out(Expr root, Expr factor);

}  // namespace episweep::expr
