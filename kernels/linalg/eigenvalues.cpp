#include "kernels/linalg/eigenvalues.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>

namespace episweep::linalg {
namespace {

auto as_eigen(const Matrix& matrix) {
  using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  return Eigen::Map<const RowMajor>(matrix.values().data(), matrix.rows(), matrix.columns());
}

void append_two(double a, double b, double c, double d, std::vector<Complex>& values) {
  const double mean = (a + d) / 2;
  const double discriminant = (a - d) * (a - d) / 4 + b * c;
  const double root = std::sqrt(std::abs(discriminant));
  if (discriminant < 0) {
    values.insert(values.end(), {{mean, root}, {mean, -root}});
    return;
  }
  // The smaller one comes from the product, which does not cancel.
  const double larger = mean + std::copysign(root, mean);
  values.insert(values.end(), {larger, larger == 0 ? 0 : (a * d - b * c) / larger});
}

void append_many(Matrix block, std::vector<Complex>& values) {
  thread_local Eigen::MatrixXd copy;
  thread_local Eigen::RealSchur<Eigen::MatrixXd> schur;
  balance(block);
  copy = as_eigen(block);
  if (schur.compute(copy, false).info() != Eigen::Success) {
    values.insert(values.end(), block.rows(), NAN);
    return;
  }
  const Eigen::MatrixXd& t = schur.matrixT();
  for (Eigen::Index i = 0; i < t.rows(); ++i) {
    if (i + 1 == t.rows() || t(i + 1, i) == 0) {
      values.emplace_back(t(i, i));
    } else {
      append_two(t(i, i), t(i, i + 1), t(i + 1, i), t(i + 1, i + 1), values);
      ++i;
    }
  }
}

void append_block(const Matrix& matrix, const Indices& block, std::vector<Complex>& values) {
  const std::size_t i = block.front();
  const std::size_t j = block.back();
  if (block.size() == 1) {
    values.emplace_back(matrix[i][i]);
  } else if (block.size() == 2) {
    append_two(matrix[i][i], matrix[i][j], matrix[j][i], matrix[j][j], values);
  } else {
    append_many(matrix.pick(block, block), values);
  }
}

}  // namespace

std::vector<Complex> eigenvalues(const Matrix& matrix) {
  std::vector<Complex> values;
  values.reserve(matrix.rows());
  for (const Indices& block : irreducible_blocks(matrix)) append_block(matrix, block, values);
  const auto is_lost = [](Complex value) { return std::isnan(value.real()); };
  if (!all_finite(matrix.values()) || std::ranges::any_of(values, is_lost)) {
    std::ranges::fill(values, NAN);
  }
  return values;
}

double spectral_radius(const Matrix& matrix) {
  if (matrix.rows() == 1) return std::abs(matrix[0][0]);
  return std::abs(
      std::ranges::max(eigenvalues(matrix), {}, [](Complex z) { return std::norm(z); }));
}

Matrix inverse(const Matrix& matrix) {
  // Eigen's own order is by columns, which transposes it twice.
  Matrix result = matrix;
  Eigen::Map<Eigen::MatrixXd> entries(result.values().data(), result.rows(), result.rows());
  entries = Eigen::PartialPivLU<Eigen::MatrixXd>(entries).inverse();
  return result;
}

void balance(Matrix& matrix) {
  const std::size_t n = matrix.rows();
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (std::size_t i = 0; i < n; ++i) {
      double row = 0;
      double column = 0;
      for (std::size_t j = 0; j < n; ++j) {
        row += j == i ? 0 : std::abs(matrix[i][j]);
        column += j == i ? 0 : std::abs(matrix[j][i]);
      }
      if (!std::isnormal(row / column) || (row < 8 * column && column < 8 * row)) continue;
      const double factor = std::ldexp(1, std::ilogb(row / column) / 2);
      for (std::size_t j = 0; j < n; ++j) {
        matrix[i][j] /= factor;
        matrix[j][i] *= factor;
      }
      has_changed = true;
    }
  }
}

double row_norm(const Matrix& matrix) {
  return matrix.values().empty() ? 0 : as_eigen(matrix).cwiseAbs().rowwise().sum().maxCoeff();
}

Eigenvectors dominant_eigenvectors(const Matrix& matrix, double radius) {
  if (matrix.rows() == 1) return {{1}, {1}};
  // Inverse iteration from just above the radius, where the inverse is still nonnegative.
  const auto n = static_cast<Eigen::Index>(matrix.rows());
  Eigen::MatrixXd shifted = as_eigen(matrix) / -radius;
  shifted.diagonal().array() += 1 + 1e-10;
  const Eigen::PartialPivLU<Eigen::MatrixXd> lu(shifted);
  Eigen::VectorXd left = Eigen::VectorXd::Ones(n);
  Eigen::VectorXd right = left;
  for (int iteration = 0; iteration < 3; ++iteration) {
    left = lu.transpose().solve(Eigen::VectorXd(left));
    right = lu.solve(Eigen::VectorXd(right));
  }
  return {{left.begin(), left.end()}, {right.begin(), right.end()}};
}

}  // namespace episweep::linalg
