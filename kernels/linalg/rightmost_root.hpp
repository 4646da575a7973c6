// The leading eigenvalue of a system with memory, whose characteristic function is no polynomial.
#pragma once

#include <functional>
#include <optional>

#include "kernels/linalg/eigenvalues.hpp"

namespace episweep::linalg {

/// A function that is analytic to the right of `edge`, and real on the real axis.
struct Characteristic {
  std::function<Complex(Complex)> logarithm;  // on any branch
  double edge = 0;
  int degree = 0;    // far from the origin it grows as this power
  double reach = 0;  // what counts as far
  double unit = 0;   // the finest scale on which it varies, but for its roots
};

struct RootSearch {
  bool is_decided = false;
  std::optional<Complex> root;  // none if there is none to the right of the edge
};

/// Roots are polished by the secant method. The argument principle, on a line just to the right of
/// the best one, then shows that none was missed.
RootSearch rightmost_root(const Characteristic& function);

/// The logarithm of the determinant of a row-major matrix, which is spoilt.
Complex log_determinant(std::span<Complex> matrix, std::size_t size);

}  // namespace episweep::linalg
