#include "kernels/memory/legendre.hpp"

#include <cmath>
#include <numbers>

namespace episweep::memory {
namespace {

constexpr std::size_t term_count = Legendre::term_count;

template <class Number>
using Orders = std::array<Number, term_count + 1>;

// n / (n + 1), which keeps divisions out of the recurrence.
constexpr Orders<double> order_ratios = [] {
  Orders<double> ratios{};
  for (std::size_t n = 0; n <= term_count; ++n) ratios[n] = static_cast<double>(n) / (n + 1.0);
  return ratios;
}();

Orders<double> polynomials_at(double x, std::size_t count = term_count + 1) {
  Orders<double> p{1, x};
  for (std::size_t n = 1; n + 1 < count; ++n) {
    p[n + 1] = (1 + order_ratios[n]) * x * p[n] - order_ratios[n] * p[n - 1];
  }
  return p;
}

GaussPoint gauss_point(std::size_t index) {
  double x = -std::cos(std::numbers::pi * (index + 0.75) / (term_count + 0.5));
  double slope = 0;
  for (int round = 0; round < 6; ++round) {
    const Orders<double> p = polynomials_at(x);
    slope = term_count * (x * p[term_count] - p[term_count - 1]) / (x * x - 1);
    x -= p[term_count] / slope;
  }
  return {x, 2 / ((1 - x * x) * slope * slope)};
}

// exp(-z) times the modified spherical Bessel functions i_n(z), for Re z >= 0. The recurrence is
// stable upwards only while n < |z|; else it is run downwards (Miller), on i_n / z^n.
Orders<Complex> scaled_bessels(Complex z, std::size_t count) {
  Orders<Complex> i;
  const double size = std::sqrt(std::norm(z));
  if (size > 0.75 * count) {
    const Complex inverse = std::conj(z) / std::norm(z);
    const Complex far = std::exp(-2.0 * z);
    i[0] = 0.5 * (1.0 - far) * inverse;
    i[1] = (0.5 * (1.0 + far) - i[0]) * inverse;
    for (std::size_t n = 1; n + 1 < count; ++n) {
      i[n + 1] = i[n - 1] - (2 * n + 1.0) * inverse * i[n];
    }
    return i;
  }
  const Complex square = z * z;
  Complex above = 0;
  Complex current = 1;
  Complex total = 0;  // the sum of (2n + 1) i_n is exp(z)
  for (auto n = std::max(count, static_cast<std::size_t>(16 + 2.2 * size)); n-- > 0;) {
    if (n < count) i[n] = current;
    const Complex term = (2 * n + 1.0) * current;
    total = total * z + term;
    const Complex below = term + square * above;
    above = current;
    current = below;
  }
  Complex factor = std::conj(total) / std::norm(total);
  for (std::size_t n = 0; n < count; ++n, factor *= z) i[n] *= factor;
  return i;
}

}  // namespace

const std::array<GaussPoint, Legendre::term_count>& Legendre::points() {
  static const auto points = [] {
    std::array<GaussPoint, term_count> found;
    for (std::size_t i = 0; i < term_count; ++i) found[i] = gauss_point(i);
    return found;
  }();
  return points;
}

Legendre::Legendre(std::span<const double, term_count> values, double negligible)
    : size_(term_count) {
  // Taking out one value keeps a constant exact.
  const double level = values[term_count / 2];
  for (std::size_t i = 0; i < term_count; ++i) {
    const Orders<double> p = polynomials_at(points()[i].x);
    const double share = points()[i].weight * (values[i] - level);
    for (std::size_t n = 0; n < term_count; ++n) coefficients_[n] += (n + 0.5) * share * p[n];
  }
  coefficients_[0] += level;
  while (size_ > 1 && std::abs(coefficients_[size_ - 1]) <= negligible) --size_;
}

double Legendre::operator()(double x) const {
  const Orders<double> p = polynomials_at(x, size_);
  double sum = 0;
  for (std::size_t n = 0; n < size_; ++n) sum += coefficients_[n] * p[n];
  return sum;
}

double Legendre::slope(double x) const {
  const Orders<double> p = polynomials_at(x, size_);
  double sum = 0;
  double term_slope = 0;
  for (std::size_t n = 1; n < size_; ++n) {
    term_slope = n * p[n - 1] + x * term_slope;
    sum += coefficients_[n] * term_slope;
  }
  return sum;
}

// The integral of P_n(x) exp(z x) is 2 i_n(z).
Transform Legendre::transform(Complex rate) const {
  const double sign = rate.real() > 0 ? -1 : 1;
  const Orders<Complex> i = scaled_bessels(-sign * rate, size_ + 1);
  Transform sum;
  double factor = 2;
  for (std::size_t n = 0; n < size_; ++n, factor *= sign) {
    const double coefficient = factor * coefficients_[n];
    const Complex times_x = n == 0 ? i[1] : i[n + 1] + n / (2 * n + 1.0) * (i[n - 1] - i[n + 1]);
    sum.value += coefficient * i[n];
    sum.slope -= sign * coefficient * times_x;
  }
  return sum;
}

}  // namespace episweep::memory
