#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"
#include "kernels/linalg/eigenvalues.hpp"
#include "kernels/linalg/lane_solve.hpp"
#include "kernels/linalg/rightmost_root.hpp"
#include "kernels/linalg/symbolic_lu.hpp"
#include "kernels/linalg/symbolic_radius.hpp"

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

TEST(LaneSolve, PivotsEachLaneByItself) {
  constexpr std::size_t n = 5;
  std::mt19937 random(2);
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::vector<lanes::RowValues> rows(n * (n + 1));
  for (std::size_t lane = 0; lane < lanes::pack_lanes; ++lane) {
    for (std::size_t k = 0; k < n * n; ++k) {
      const std::size_t i = k / n;
      const std::size_t j = k % n;
      const double entry = (i + lane) % n == j ? 0 : uniform(random);
      rows[i * (n + 1) + j].lane[lane] = entry;
      rows[i * (n + 1) + n].lane[lane] += entry * (j + 1.0);
    }
  }
  solve_on_lanes(std::array{lanes::Pack{rows.data()}}, lanes::Row{}, n);
  for (std::size_t i = 0; i < n; ++i) {
    for (const double x : rows[i * (n + 1) + n].lane) EXPECT_NEAR(x, i + 1.0, 1e-11);
  }
}

// Sparse ones are periodic or reducible, and the units differ by up to 1e12.
TEST(SymbolicRadius, AgreesWithTheEigenvalues) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (std::size_t trial = 0; trial < 600; ++trial) {
    const std::size_t n = 1 + trial % 10;
    const double density = std::array{1.0, 0.5, 0.2}[trial % 3];
    std::vector<double> units(n);
    for (double& unit : units) unit = std::pow(1e12, uniform(random));
    Matrix matrix(n, n);
    for (std::size_t k = 0; k < n * n; ++k) {
      const double entry = std::pow(1e-3, uniform(random)) * units[k / n] / units[k % n];
      matrix.values()[k] = uniform(random) < density ? entry : 0;
    }
    const double radius = spectral_radius(matrix);
    const Exprs entries(matrix.values().begin(), matrix.values().end());
    EXPECT_NEAR(symbolic_radius(entries, n).constant(), radius, 1e-8 * radius) << trial;
  }
}

TEST(RightmostRoot, FindsASharpRootFarUpAndARootOfHighMultiplicity) {
  const auto rightmost = [](const std::vector<Complex>& pairs) {
    const auto logarithm = [&](Complex z) {
      Complex sum = 0;
      for (const Complex root : pairs) sum += std::log((z - root) * (z - std::conj(root)));
      return sum;
    };
    const int degree = 2 * static_cast<int>(pairs.size());
    return rightmost_root({logarithm, -1e4, degree, 1e4, 1}).root.value_or(NAN);
  };
  const Complex sharp = rightmost({{-0.1, 1}, {-0.09, 300}, {-0.5, 299}, {-3, 0.1}});
  EXPECT_NEAR(sharp.real(), -0.09, 1e-9);
  EXPECT_NEAR(std::abs(sharp.imag()), 300, 1e-9);
  EXPECT_NEAR(rightmost({{-0.1, 1}, {40, 2}}).real(), 40, 1e-9);
  EXPECT_NEAR(std::abs(rightmost({-2, -2, -2}) + 2.0), 0, 1e-7);
}

}  // namespace
}  // namespace episweep::linalg
