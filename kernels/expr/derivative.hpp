#pragma once

#include "kernels/expr/graph.hpp"

namespace episweep::expr {

/// How fast `roots` change when each of `variables` changes at its rate. Jumps count as flat.
Exprs derivatives_along(std::span<const Expr> roots, std::span<const Expr> variables,
                        std::span<const Expr> rates);

Expr derivative(Expr root, Expr variable);

/// Row-major: one row per root. An entry that is zero by structure is the constant 0.
Exprs jacobian(std::span<const Expr> roots, std::span<const Expr> variables);

}  // namespace episweep::expr
