#include "kernels/linalg/symbolic_radius.hpp"

#include <cmath>
#include <optional>

#include "kernels/expr/operations.hpp"
#include "kernels/linalg/matrix.hpp"
#include "kernels/linalg/symbolic_lu.hpp"

namespace episweep::linalg {
namespace {

constexpr int scaling_steps = 20;
constexpr int inverse_steps = 7;

Exprs times(const Exprs& matrix, const Exprs& vector) {
  Exprs product(vector.size(), 0);
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    product[k / vector.size()] += matrix[k] * vector[k % vector.size()];
  }
  return product;
}

// Of `shift` I - `matrix`.
SymbolicLu factorise_shifted(Exprs matrix, std::size_t size, Expr shift) {
  for (Expr& entry : matrix) entry = -entry;
  for (std::size_t i = 0; i < size; ++i) matrix[i * size + i] += shift;
  return {matrix, size};
}

// Adds up to one, and stays positive where the matrix has rows of zeros.
Exprs normalised(Exprs vector) {
  const Expr scale = 1 / (expr::sum(vector) + 1e-300);
  for (Expr& entry : vector) entry = entry * scale + 1e-30;
  return vector;
}

// The Collatz-Wielandt bound, which no eigenvalue exceeds.
Expr upper_bound(const Exprs& matrix, const Exprs& vector) {
  const Exprs image = times(matrix, vector);
  Expr bound = 0;
  for (std::size_t i = 0; i < vector.size(); ++i) bound = max(bound, image[i] / vector[i]);
  return bound;
}

// Noda's iteration (1971): inverse iteration, shifted by the bound. Unlike the power method it is
// quadratic however weakly the groups mix.
Expr iterated_radius(const Exprs& matrix, std::size_t size) {
  Exprs vector(size, 1);
  // Geometric means undo unequal units, even in a cycle such as host to vector to host.
  for (int step = 0; step < scaling_steps; ++step) {
    const Exprs image = normalised(times(matrix, vector));
    for (std::size_t i = 0; i < size; ++i) vector[i] = sqrt(vector[i] * image[i]);
  }
  for (int step = 0; step < inverse_steps; ++step) {
    const Expr shift = upper_bound(matrix, vector) * (1 + 1e-11) + 1e-100;
    vector = normalised(factorise_shifted(matrix, size, shift).solve(vector));
  }
  // Below the radius, and only there, the shifted matrix has a pivot that is not positive.
  const Expr bound = upper_bound(matrix, vector);
  Expr is_tight = bound < 1e-12;
  for (const Expr pivot : factorise_shifted(matrix, size, bound * (1 - 1e-8)).pivots()) {
    is_tight = either(is_tight, pivot <= 0);
  }
  return select(both(is_tight, is_finite(expr::sum(matrix))), bound, NAN);
}

Expr block_radius(const Exprs& block, std::size_t size) {
  if (size == 1) return block[0];
  if (size > 2) return iterated_radius(block, size);
  const Expr half_gap = 0.5 * (block[0] - block[3]);
  return 0.5 * (block[0] + block[3]) + sqrt(half_gap * half_gap + block[1] * block[2]);
}

}  // namespace

Expr symbolic_radius(std::span<const Expr> matrix, std::size_t size) {
  Matrix pattern(size, size);
  for (std::size_t k = 0; k < matrix.size(); ++k) pattern.values()[k] = matrix[k].is(0) ? 0 : 1;

  std::optional<Expr> radius;
  for (const Indices& indices : irreducible_blocks(pattern)) {
    Exprs block;
    for (const std::size_t i : indices) {
      for (const std::size_t j : indices) block.push_back(matrix[i * size + j]);
    }
    const Expr own = block_radius(block, indices.size());
    radius = radius ? max_or_nan(*radius, own) : own;
  }
  return radius.value_or(0);
}

}  // namespace episweep::linalg
