// A function of one variable, held as polynomials between its jumps and corners. Every integral
// that waning needs is then cheap, and as exact for a step or a table as for a smooth curve.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "kernels/memory/legendre.hpp"

namespace episweep::memory {

/// Fills `y` with a function's values at `x`.
using Sampler = std::function<void(std::span<const double> x, std::span<double> y)>;

/// The means of a function times 1, u and u², where u runs from 0 to 1 across an interval.
using Moments = std::array<double, 3>;

class Piecewise {
 public:
  struct Piece {
    double from = 0;
    double to = 0;
    Legendre polynomial;

    /// Maps the piece onto [-1, 1].
    double local(double x) const { return (2 * x - from - to) / (to - from); }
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

  Moments moments(double from, double width) const;
  Transform transform(Complex rate) const;

 private:
  std::span<const Piece> pieces_from(double x) const;

  std::vector<Piece> pieces_;
};

}  // namespace episweep::memory
