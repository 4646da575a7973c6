// A function of one variable, held as polynomials between its jumps and corners. Every integral
// that waning needs is then cheap, and as exact for a step or a table as for a smooth curve.
#pragma once

#include <array>
#include <complex>
#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace episweep::memory {

using Complex = std::complex<double>;

/// Fills `y` with a function's values at `x`.
using Sampler = std::function<void(std::span<const double> x, std::span<double> y)>;

/// Integrals of a function times 1, u, u² and u³, where u runs from 0 to 1 across an interval.
using Moments = std::array<double, 4>;

class Piecewise {
 public:
  static constexpr std::size_t kNodes = 16;

  struct Piece {
    double from = 0;
    double to = 0;
    std::array<double, kNodes> samples{};   // at the Gauss-Legendre nodes
    std::array<double, kNodes> legendre{};  // coefficients

    double node(std::size_t index) const;
    double value(double x) const;
    double slope(double x) const;
  };

  /// Zero everywhere.
  Piecewise() = default;

  /// Matches `function` to about 12 digits, or to `noise`, between the first and last of the
  /// ascending `cuts`, and is zero outside. Jumps need not be among the cuts. Empty if the
  /// function is not finite, or too rough.
  static std::optional<Piecewise> of(const Sampler& function, std::span<const double> cuts,
                                     double noise);

  std::span<const Piece> pieces() const { return pieces_; }
  double end() const { return pieces_.empty() ? 0 : pieces_.back().to; }

  /// At a jump, the value after it.
  double operator()(double x) const;
  double slope(double x) const;

  Moments moments(double from, double to) const;
  /// The integral of the function times exp(-rate x).
  Complex transform(Complex rate) const;
  /// The integral up to `to` of the function times `weight`, which is smooth across `width`.
  double integral(const std::function<double(double)>& weight, double to, double width) const;

 private:
  std::span<const Piece> pieces_from(double x) const;

  std::vector<Piece> pieces_;
};

}  // namespace episweep::memory
