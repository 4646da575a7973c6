// Polynomials on [-1, 1], as Legendre series.
#pragma once

#include <array>
#include <complex>
#include <span>

namespace episweep::memory {

using Complex = std::complex<double>;

/// The integral of f(x) exp(-rate x), and its derivative by the rate.
struct Transform {
  Complex value;
  Complex slope;
};

struct GaussPoint {
  double x = 0;
  double weight = 0;
};

class Legendre {
 public:
  static constexpr std::size_t term_count = 16;

  /// The Gauss rule with `term_count` points, ascending.
  static const std::array<GaussPoint, term_count>& points();

  Legendre() = default;
  explicit Legendre(double constant) : coefficients_{constant} {}
  /// Through `values` at `points()`, without the last terms if they are below `negligible`.
  Legendre(std::span<const double, term_count> values, double negligible);

  std::size_t size() const { return size_; }
  double operator()(double x) const;
  double slope(double x) const;

  /// With exp(-rate (x + 1)) for a rate with a positive real part, else exp(-rate (x - 1)), so
  /// that it cannot overflow. The slope is the integral of -x times the same.
  Transform transform(Complex rate) const;

 private:
  std::array<double, term_count> coefficients_{};
  std::size_t size_ = 1;
};

}  // namespace episweep::memory
