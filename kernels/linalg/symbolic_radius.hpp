#pragma once

#include "kernels/expr/graph.hpp"

namespace episweep::linalg {

/// The spectral radius of a nonnegative, row-major matrix, as straight-line arithmetic: a closed
/// form up to two rows, and beyond that about 3 `size`³ operations. It is checked to a relative
/// 1e-8, and is NaN where that check fails.
expr::Expr symbolic_radius(std::span<const expr::Expr> matrix, std::size_t size);

}  // namespace episweep::linalg
