#include "kernels/expr/operations.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

namespace episweep::expr {
namespace {

template <class... Operands>
Expr applied(Op op, Operands... operands) {
  return apply(op, std::array<Expr, sizeof...(operands)>{operands...}, nullptr);
}

bool is_condition(Expr a) {
  if (a.is(Op::select)) {
    return (a.operand(2).is(0) && is_condition(a.operand(1))) ||
           (a.operand(1).is(1) && is_condition(a.operand(2)));
  }
  return a.is(Op::less) || a.is(Op::less_equal) || a.is(Op::equal);
}

Expr as_condition(Expr a) {
  return is_condition(a) ? a : select(a, 1, 0);
}

}  // namespace

Expr operator+(Expr a, Expr b) {
  return applied(Op::add, a, b);
}
Expr operator-(Expr a, Expr b) {
  return applied(Op::subtract, a, b);
}
Expr operator*(Expr a, Expr b) {
  return applied(Op::multiply, a, b);
}
Expr operator/(Expr a, Expr b) {
  return applied(Op::divide, a, b);
}
Expr operator-(Expr a) {
  return applied(Op::negate, a);
}
Expr& operator+=(Expr& a, Expr b) {
  return a = a + b;
}
Expr& operator-=(Expr& a, Expr b) {
  return a = a - b;
}
Expr sum(std::span<const Expr> terms) {
  return std::accumulate(terms.begin(), terms.end(), Expr(0));
}
Expr share(Expr a, Expr b) {
  return applied(Op::share, a, b);
}

Expr abs(Expr a) {
  return applied(Op::abs, a);
}
Expr min(Expr a, Expr b) {
  return applied(Op::min, a, b);
}
Expr max(Expr a, Expr b) {
  return applied(Op::max, a, b);
}
Expr min_or_nan(Expr a, Expr b) {
  return b.is_constant() && !std::isnan(b.constant()) ? min(b, a)
                                                      : select(equal(a, a), min(a, b), a);
}
Expr max_or_nan(Expr a, Expr b) {
  return b.is_constant() && !std::isnan(b.constant()) ? max(b, a)
                                                      : select(equal(a, a), max(a, b), a);
}
Expr sqrt(Expr a) {
  return applied(Op::sqrt, a);
}
Expr floor(Expr a) {
  return applied(Op::floor, a);
}
Expr mod(Expr a, Expr b) {
  return a - b * floor(a / b);
}

Expr operator<(Expr a, Expr b) {
  return applied(Op::less, a, b);
}
Expr operator<=(Expr a, Expr b) {
  return applied(Op::less_equal, a, b);
}
Expr operator>(Expr a, Expr b) {
  return b < a;
}
Expr operator>=(Expr a, Expr b) {
  return b <= a;
}
Expr equal(Expr a, Expr b) {
  return applied(Op::equal, a, b);
}
Expr operator!(Expr a) {
  return equal(a, 0);
}
Expr both(Expr a, Expr b) {
  return select(a, as_condition(b), 0);
}
Expr either(Expr a, Expr b) {
  return select(a, 1, as_condition(b));
}
Expr is_finite(Expr a) {
  return abs(a) < INFINITY;
}
Expr select(Expr condition, Expr if_true, Expr if_false) {
  return applied(Op::select, condition, if_true, if_false);
}

Expr exp(Expr a) {
  return applied(Op::exp, a);
}
Expr log(Expr a) {
  return applied(Op::log, a);
}
Expr pow(Expr base, Expr exponent) {
  return applied(Op::pow, base, exponent);
}
Expr sin(Expr a) {
  return applied(Op::sin, a);
}
Expr cos(Expr a) {
  return applied(Op::cos, a);
}
Expr tanh(Expr a) {
  return applied(Op::tanh, a);
}
Expr erf(Expr a) {
  return applied(Op::erf, a);
}
Expr erfc(Expr a) {
  return applied(Op::erfc, a);
}
Expr normal_cdf(Expr a) {
  return 0.5 * erfc(a * (-1 / std::numbers::sqrt2));
}

Expr search(const Array& knots, Expr x) {
  return apply(Op::search, {&x, 1}, &knots);
}
Expr entry(const Array& values, Expr index) {
  return apply(Op::entry, {&index, 1}, &values);
}

}  // namespace episweep::expr
