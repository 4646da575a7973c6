#include "kernels/expr/scalar.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace episweep::expr {
namespace {

double count_at_or_below(const Array& knots, double x) {
  return std::isnan(x) ? x
                       : static_cast<double>(std::ranges::upper_bound(knots, x) - knots.begin());
}

double element(const Array& values, double index) {
  const bool exists = index >= 0 && index < static_cast<double>(values.size());
  return exists ? values[static_cast<std::size_t>(index)] : NAN;
}

}  // namespace

double compute(Op op, const std::array<double, 3>& operands, const Array* array) {
  const auto [a, b, c] = operands;
  const auto bits = std::bit_cast<std::uint64_t>(a);
  switch (op) {
    case Op::variable: break;
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::share: return a == 0 ? 0 : a / b;
    case Op::negate: return -a;
    case Op::abs: return std::abs(a);
    case Op::min: return a < b ? a : b;
    case Op::max: return a > b ? a : b;
    case Op::sqrt: return std::sqrt(a);
    case Op::floor: return std::floor(a);
    case Op::less: return a < b ? 1 : 0;
    case Op::less_equal: return a <= b ? 1 : 0;
    case Op::equal: return a == b ? 1 : 0;
    case Op::select: return a != 0 ? b : c;
    case Op::exp: return std::exp(a);
    case Op::log: return std::log(a);
    case Op::pow: return std::pow(a, b);
    case Op::sin: return std::sin(a);
    case Op::cos: return std::cos(a);
    case Op::tanh: return std::tanh(a);
    case Op::erf: return std::erf(a);
    case Op::erfc: return std::erfc(a);
    case Op::search: return count_at_or_below(*array, a);
    case Op::entry: return element(*array, a);
    case Op::bits_to_fraction:
      return std::bit_cast<double>(bits >> 12U | std::bit_cast<std::uint64_t>(1.0));
    case Op::fraction_to_bits: return std::bit_cast<double>(bits << 12U);
  }
  return NAN;
}

}  // namespace episweep::expr
