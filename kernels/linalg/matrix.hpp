#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace episweep::linalg {

using Indices = std::vector<std::size_t>;

/// 0, 1, ..., `count` - 1.
Indices first_indices(std::size_t count);

/// Dense and row-major.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns, double value = 0)
      : rows_(rows), columns_(columns), values_(rows * columns, value) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  std::span<double> values() { return values_; }
  std::span<const double> values() const { return values_; }

  std::span<double> operator[](std::size_t row) {
    return {values_.data() + row * columns_, columns_};
  }
  std::span<const double> operator[](std::size_t row) const {
    return {values_.data() + row * columns_, columns_};
  }

  void set_row(std::size_t row, std::span<const double> values);
  void append_row(std::span<const double> values);

  Matrix transposed() const;
  Matrix pick_rows(const Indices& rows) const;
  Matrix pick(const Indices& rows, const Indices& columns) const;

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<double> values_;
};

Matrix operator*(const Matrix& a, const Matrix& b);
bool all_finite(std::span<const double> values);

/// The diagonal blocks of a square matrix's finest block-triangular form: the sets of indices that
/// lead to each other through entries that are not zero. Each set is ascending.
std::vector<Indices> irreducible_blocks(const Matrix& matrix);

/// A weighted sum of rows that vanishes.
struct Relation {
  std::size_t row = 0;          // it has weight 1, and no weight in any other relation
  std::vector<double> weights;  // zero after `row`
};

/// A relation for each row that earlier ones add up to, within `errors`, which bounds the rounding
/// error in each row's entries.
std::vector<Relation> row_relations(Matrix matrix, std::span<const double> errors);

}  // namespace episweep::linalg
