#include "kernels/expr/approximate.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep::expr {
namespace {

constexpr double exponent_bias = 1023;
constexpr double exponent_range = 4096;  // the sign and exponent bits, read as a number

// Coefficients in f, lowest first, of the Chebyshev series of 2^f on [-1/2, 1/2].
std::vector<double> power_of_two_polynomial(double relative_error) {
  constexpr double half_width = std::numbers::ln2 / 2;
  const auto weight = [&](std::size_t k) { return 2 * std::cyl_bessel_i(double(k), half_width); };

  std::vector<double> sum{weight(0) / 2};
  std::vector<double> previous{1};
  std::vector<double> chebyshev{0, 2};  // of 2f
  for (std::size_t k = 1; 3 * weight(k) > std::max(relative_error, 1e-16); ++k) {
    sum.push_back(0);
    std::vector<double> next(k + 2, 0);
    for (std::size_t i = 0; i <= k; ++i) {
      sum[i] += weight(k) * chebyshev[i];
      next[i + 1] += 4 * chebyshev[i];
      if (i < k) next[i] -= previous[i];
    }
    previous = std::exchange(chebyshev, next);
  }
  sum[0] = 1;  // so that exp(0) is exact
  return sum;
}

Expr exponential(Expr x, const std::vector<double>& coefficients) {
  const Expr power = min(1024, max(-exponent_bias, x * std::numbers::log2e));
  const Expr whole = floor(power + 0.5);
  const Expr fraction = power - whole;
  Expr polynomial = 0;
  for (auto c = coefficients.rbegin(); c != coefficients.rend(); ++c) {
    polynomial = polynomial * fraction + *c;
  }
  return polynomial * rough_exp2(whole);
}

}  // namespace

Expr rough_log2(Expr x) {
  return apply(Op::bits_to_fraction, {&x, 1}) * exponent_range - (exponent_range + exponent_bias);
}

Expr rough_exp2(Expr x) {
  const Expr shifted = x + (exponent_range + exponent_bias);
  return apply(Op::fraction_to_bits, {&shifted, 1});
}

Exprs inline_exponentials(std::span<const Expr> roots, double relative_error) {
  const std::vector<double> coefficients = power_of_two_polynomial(relative_error);
  return rewrite(roots, [&](const Node& node, std::span<const Expr> operands) {
    return node.op == Op::exp ? exponential(operands[0], coefficients) : rebuild(node, operands);
  });
}

}  // namespace episweep::expr
