#pragma once

#include "kernels/expr/graph.hpp"

namespace episweep::expr {

/// The sum of the sizes of the terms that make up each expression. Its rounding error is a few
/// machine epsilons of that, however much cancels.
Exprs magnitudes(std::span<const Expr> expressions);

}  // namespace episweep::expr
