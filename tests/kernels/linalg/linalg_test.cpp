#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"
#include "kernels/linalg/symbolic_lu.hpp"

namespace episweep::linalg {
namespace {

TEST(SymbolicLu, SolvesSparseSystemsThroughStoredFactors) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (std::size_t n = 1; n <= 12; ++n) {
    expr::Graph graph;
    const Expr scale = graph.variable();
    Exprs matrix(n * n, 0);
    Exprs right_side(n, 0);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) {
        const double entry = i == j ? n + 1.0 : random() % 3 == 0 ? uniform(random) : 0;
        matrix[i * n + j] = entry * scale;
        right_side[i] += 2 * entry * (j + 1.0);
      }
    }
    SymbolicLu lu(matrix, n);
    const expr::Program factors = lu.store();
    const Exprs values = expr::Substitution().set(scale, 2)(factors.values);
    const Exprs x = expr::Substitution().set(factors.targets, values)(lu.solve(right_side));
    for (std::size_t j = 0; j < n; ++j) EXPECT_NEAR(x[j].constant(), j + 1.0, 1e-13);
  }
}

TEST(SymbolicLu, FillsNothingInAnArrow) {
  constexpr std::size_t n = 20;
  expr::Graph graph;
  Exprs matrix(n * n, 0);
  for (std::size_t i = 0; i < n; ++i) {
    for (const std::size_t k : {i, i * n, i * n + i}) matrix[k] = graph.variable();
  }
  EXPECT_EQ(SymbolicLu(matrix, n).store().targets.size(), 3 * n - 2);
}

}  // namespace
}  // namespace episweep::linalg
