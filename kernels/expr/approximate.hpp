// Cheap stand-ins for library functions, made of plain arithmetic so that they compile in line.
#pragma once

#include "kernels/expr/graph.hpp"

namespace episweep::expr {

/// log2(x) for x >= 0: exact at powers of two, at most 0.087 too low between. Zero gives -1023,
/// and infinity and NaN give at least 1024.
Expr rough_log2(Expr x);
/// 2^x for x in [-1023, 1024]: exact at whole numbers, at most 6.2 % too high between.
Expr rough_exp2(Expr x);

/// Replaces each `exp`, `sin` and `cos` by a polynomial with at most the given error, 1e-13 at
/// best. That of `exp` is relative, but results below 1e-307 may become zero, and those above 1e308
/// infinite. The others add the rounding of their argument.
Exprs inline_functions(std::span<const Expr> roots, double error);

}  // namespace episweep::expr
