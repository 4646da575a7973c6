// Linear systems solved by straight-line arithmetic, which compiles like any other expression.
#pragma once

#include "kernels/expr/program.hpp"

namespace episweep::linalg {

using expr::Expr;
using expr::Exprs;

/// The LU factors of a square matrix of expressions. Entries that are the constant 0 cost nothing,
/// and the order of elimination keeps them so where it can (Markowitz, 1957).
///
/// Pivots stay on the diagonal whatever their size. That is sound for M-matrices and for
/// `I / h - J` at small enough `h`; a zero pivot gives a solution that is not finite.
class SymbolicLu {
 public:
  /// `matrix` is row-major.
  SymbolicLu(std::span<const Expr> matrix, std::size_t size);

  Exprs solve(std::span<const Expr> right_side) const;
  /// By row. All are positive exactly for a nonsingular M-matrix, if no entry off the diagonal is.
  Exprs pivots() const;

  /// Keeps the factors in new variables, which the returned program sets. Later solutions read
  /// those, so one factorisation serves several kernels.
  expr::Program store();

 private:
  struct Entry {
    std::size_t index = 0;
    Expr value;
  };
  struct Step {
    std::size_t index = 0;
    Expr pivot;
    Expr reciprocal;
    std::vector<Entry> multipliers;  // by row
    std::vector<Entry> row;          // by column
  };

  std::vector<Step> steps_;
};

}  // namespace episweep::linalg
