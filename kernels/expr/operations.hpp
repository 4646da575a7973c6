// The vocabulary for building expressions. Conditions are the numbers 1 and 0.
#pragma once

#include "kernels/expr/graph.hpp"

namespace episweep::expr {

/// Applies `op` with folding. A literal zero factor removes a product, whatever the other factor.
Expr apply(Op op, std::span<const Expr> operands, const Array* array = nullptr);

Expr operator+(Expr a, Expr b);
Expr operator-(Expr a, Expr b);
Expr operator*(Expr a, Expr b);
Expr operator/(Expr a, Expr b);
Expr operator-(Expr a);
Expr& operator+=(Expr& a, Expr b);
Expr& operator-=(Expr& a, Expr b);
Expr sum(std::span<const Expr> terms);
/// a / b, except that zero shared among zero is zero.
Expr share(Expr a, Expr b);

Expr abs(Expr a);
/// One instruction each: if either is NaN the result is `b`.
Expr min(Expr a, Expr b);
Expr max(Expr a, Expr b);
/// NaN if either is NaN.
Expr min_or_nan(Expr a, Expr b);
Expr max_or_nan(Expr a, Expr b);
Expr sqrt(Expr a);
Expr floor(Expr a);
/// Takes the sign of `b`.
Expr mod(Expr a, Expr b);

Expr operator<(Expr a, Expr b);
Expr operator<=(Expr a, Expr b);
Expr operator>(Expr a, Expr b);
Expr operator>=(Expr a, Expr b);
Expr equal(Expr a, Expr b);
Expr operator!(Expr a);
/// Any nonzero operand counts as true.
Expr both(Expr a, Expr b);
Expr either(Expr a, Expr b);
Expr is_finite(Expr a);
/// `if_true` where `condition` is not zero. A NaN in the other branch does no harm.
Expr select(Expr condition, Expr if_true, Expr if_false);

Expr exp(Expr a);
Expr log(Expr a);
Expr pow(Expr base, Expr exponent);
Expr sin(Expr a);
Expr cos(Expr a);
Expr tanh(Expr a);
Expr erf(Expr a);
Expr erfc(Expr a);
Expr normal_cdf(Expr a);

/// How many of the ascending `knots` are at or below `x`; NaN for NaN.
Expr search(const Array& knots, Expr x);
/// `values[index]`; NaN if there is no such element.
Expr entry(const Array& values, Expr index);

}  // namespace episweep::expr
