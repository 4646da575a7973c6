#include "kernels/linalg/matrix.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace episweep::linalg {
namespace {

void subtract_multiple(std::span<double> from, double factor, std::span<const double> other) {
  if (factor == 0) return;
  for (std::size_t j = 0; j < from.size(); ++j) from[j] -= factor * other[j];
}

}  // namespace

Indices first_indices(std::size_t count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

void Matrix::set_row(std::size_t row, std::span<const double> values) {
  std::ranges::copy(values, (*this)[row].begin());
}

void Matrix::append_row(std::span<const double> values) {
  values_.insert(values_.end(), values.begin(), values.end());
  columns_ = values.size();
  ++rows_;
}

Matrix Matrix::transposed() const {
  Matrix result(columns_, rows_);
  for (std::size_t i = 0; i < rows_; ++i) {
    for (std::size_t j = 0; j < columns_; ++j) result[j][i] = (*this)[i][j];
  }
  return result;
}

Matrix Matrix::pick_rows(const Indices& rows) const {
  Matrix picked(rows.size(), columns_);
  for (std::size_t i = 0; i < rows.size(); ++i) picked.set_row(i, (*this)[rows[i]]);
  return picked;
}

Matrix Matrix::pick(const Indices& rows, const Indices& columns) const {
  Matrix picked(rows.size(), columns.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < columns.size(); ++j) picked[i][j] = (*this)[rows[i]][columns[j]];
  }
  return picked;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix product(a.rows(), b.columns());
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (std::size_t k = 0; k < a.columns(); ++k) subtract_multiple(product[i], -a[i][k], b[k]);
  }
  return product;
}

bool all_finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

std::vector<Indices> irreducible_blocks(const Matrix& matrix) {
  const std::size_t n = matrix.rows();
  std::vector<unsigned char> leads(n * n);
  for (std::size_t k = 0; k < n * n; ++k) leads[k] = matrix.values()[k] != 0 ? 1 : 0;
  for (std::size_t via = 0; via < n; ++via) {
    for (std::size_t i = 0; i < n; ++i) {
      if (leads[i * n + via] == 0) continue;
      for (std::size_t j = 0; j < n; ++j) leads[i * n + j] |= leads[via * n + j];
    }
  }
  std::vector<Indices> blocks;
  for (std::size_t i = 0; i < n; ++i) {
    const auto own = std::ranges::find_if(blocks, [&](const Indices& block) {
      return leads[i * n + block.front()] != 0 && leads[block.front() * n + i] != 0;
    });
    (own == blocks.end() ? blocks.emplace_back() : *own).push_back(i);
  }
  return blocks;
}

std::vector<Relation> row_relations(Matrix matrix, std::span<const double> errors) {
  const std::size_t n = matrix.rows();
  Matrix weights(n, n);
  std::vector<std::pair<std::size_t, std::size_t>> pivots;
  pivots.reserve(n);
  std::vector<Relation> relations;
  for (std::size_t i = 0; i < n; ++i) {
    weights[i][i] = 1;
    for (const auto& [row, column] : pivots) {
      const double factor = matrix[i][column] / matrix[row][column];
      subtract_multiple(matrix[i], factor, matrix[row]);
      subtract_multiple(weights[i], factor, weights[row]);
    }
    double error = 0;
    for (std::size_t j = 0; j <= i; ++j) error += std::abs(weights[i][j]) * errors[j];

    const std::span<double> rest = matrix[i];
    const auto largest = std::ranges::max_element(rest, {}, [](double x) { return std::abs(x); });
    if (std::abs(*largest) <= error) {
      relations.push_back({i, {weights[i].begin(), weights[i].end()}});
    } else {
      pivots.emplace_back(i, largest - rest.begin());
    }
  }
  return relations;
}

}  // namespace episweep::linalg
