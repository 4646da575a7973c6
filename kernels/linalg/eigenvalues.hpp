#pragma once

#include <complex>

#include "kernels/linalg/matrix.hpp"

namespace episweep::linalg {

using Complex = std::complex<double>;

/// In no order. All are NaN if an entry is not finite, or the iteration fails.
std::vector<Complex> eigenvalues(const Matrix& matrix);

/// The largest modulus of an eigenvalue.
double spectral_radius(const Matrix& matrix);

Matrix inverse(const Matrix& matrix);

/// Rescales rows and columns by powers of two until their norms match (Parlett and Reinsch, 1969).
/// The eigenvalues stay, and their errors no longer depend on the variables' units.
void balance(Matrix& matrix);

/// The largest sum of magnitudes in a row, which bounds the eigenvalues.
double row_norm(const Matrix& matrix);

struct Eigenvectors {
  std::vector<double> left;
  std::vector<double> right;
};

/// Those of a nonnegative matrix's spectral radius, which must be positive; not normalised. Where
/// several blocks tie for it, each has a part in them.
Eigenvectors dominant_eigenvectors(const Matrix& matrix, double radius);

}  // namespace episweep::linalg
