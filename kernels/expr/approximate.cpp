#include "kernels/expr/approximate.hpp"

#include <cmath>
#include <numbers>

#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep::expr {
namespace {

using Real = long double;
using Polynomial = std::vector<Real>;  // lowest power first

constexpr double exponent_bias = 1023;
constexpr double exponent_range = 4096;  // the sign and exponent bits, read as a number
constexpr Real real_pi = std::numbers::pi_v<Real>;

// The shortest polynomial through Chebyshev's nodes that is within `error` of a smooth function.
Polynomial interpolating(Real (*function)(Real), Real low, Real high, double error) {
  for (std::size_t count = 2;; ++count) {
    std::vector<Real> nodes(count);
    Polynomial c(count);
    for (std::size_t i = 0; i < count; ++i) {
      nodes[i] = (low + high + (high - low) * std::cos(real_pi * (i + 0.5L) / count)) / 2;
      c[i] = function(nodes[i]);
    }
    for (std::size_t k = 1; k < count; ++k) {
      for (std::size_t i = count - 1; i >= k; --i)
        c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - k]);
    }
    for (std::size_t k = count - 1; k-- > 0;) {
      for (std::size_t i = k; i + 1 < count; ++i) c[i] -= nodes[k] * c[i + 1];
    }
    // Such an interpolant is worst at the ends.
    Real at_high = 0;
    for (std::size_t i = count; i-- > 0;) at_high = at_high * high + c[i];
    if (std::abs(at_high - function(high)) <= std::max(error, 1e-16)) return c;
  }
}

Expr value_at(const Polynomial& polynomial, Expr x) {
  Expr value = 0;
  for (auto c = polynomial.rbegin(); c != polynomial.rend(); ++c) value = value * x + double(*c);
  return value;
}

// Both quotients are smooth through zero, and make the function exact there.
Real power_of_two_rise(Real f) {
  return std::abs(f) < 1e-15 ? std::numbers::ln2_v<Real>
                             : std::expm1(f * std::numbers::ln2_v<Real>) / f;
}
Real half_turn_sine_rise(Real square) {
  return std::sin(real_pi * std::sqrt(square)) / std::sqrt(square);
}

Expr exponential(Expr x, const Polynomial& rise) {
  const Expr power = min(1024, max(-exponent_bias, x * std::numbers::log2e));
  const Expr whole = floor(power + 0.5);
  const Expr fraction = power - whole;
  return (1 + fraction * value_at(rise, fraction)) * rough_exp2(whole);
}

Expr sinusoid(Op op, Expr x, const Polynomial& rise) {
  const Expr turns = x * (std::numbers::inv_pi / 2);
  const Expr part = 2 * (turns - floor(turns + 0.5));
  const Expr angle = op == Op::cos ? 0.5 - abs(part) : max(-1 - part, min(1 - part, part));
  return max(-1, min(1, angle * value_at(rise, angle * angle)));
}

}  // namespace

Expr rough_log2(Expr x) {
  return apply(Op::bits_to_fraction, {&x, 1}) * exponent_range - (exponent_range + exponent_bias);
}

Expr rough_exp2(Expr x) {
  const Expr shifted = x + (exponent_range + exponent_bias);
  return apply(Op::fraction_to_bits, {&shifted, 1});
}

Exprs inline_functions(std::span<const Expr> roots, double error) {
  Polynomial power;
  Polynomial sine;
  return rewrite(roots, [&](const Node& node, std::span<const Expr> operands) {
    if (node.op == Op::exp) {
      if (power.empty()) power = interpolating(power_of_two_rise, -0.5, 0.5, error);
      return exponential(operands[0], power);
    }
    if (node.op != Op::sin && node.op != Op::cos) return rebuild(node, operands);
    if (sine.empty()) sine = interpolating(half_turn_sine_rise, 0, 0.25, error);
    return sinusoid(node.op, operands[0], sine);
  });
}

}  // namespace episweep::expr
