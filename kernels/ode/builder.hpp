// Turns the solver's formulas into kernels that share one frame.
#pragma once

#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"
#include "kernels/lanes/batch.hpp"
#include "kernels/lanes/kernel.hpp"
#include "kernels/ode/problem.hpp"

namespace episweep::ode {

using expr::Program;
using lanes::Kernel;
using lanes::Packs;
using lanes::Row;
using lanes::Status;

/// A variable that both formulas and ordinary code use.
struct Variable : Expr {
  Row row{};
};

class Builder {
 public:
  explicit Builder(expr::Graph& graph);

  Variable variable();
  Exprs variables(std::size_t count);
  /// A variable that `program` sets to `value`.
  Variable store(Expr value, Program& program);
  /// The rows of the variables that `values` use.
  std::vector<Row> rows_under(const Exprs& values);

  Kernel compile(const Program& program) { return {program, layout_}; }

  /// Drops the targets that neither the program, nor any kernel or code so far, can read.
  Program without_unread(const Program& program);

  /// The program, for those lanes of a pack in which `chosen` is set.
  Program masked(const Program& program) const { return where(chosen_, program); }
  static Program where(Expr condition, Program program);
  const Variable& chosen() const { return chosen_; }

  lanes::FrameLayout& layout() { return layout_; }
  const lanes::FrameLayout& layout() const { return layout_; }

 private:
  expr::Graph& graph_;
  lanes::FrameLayout layout_;
  Variable chosen_;
};

/// One program that does what the two do in turn.
Program followed_by(const Program& first, Program second);

inline Expr code_of(Status status) {
  return static_cast<double>(status);
}

/// Two times this close are the same time, as 0.1 + 0.2 and 0.3 are.
inline constexpr double time_slack = 1e-13;
inline Expr just_after(Expr time) {
  return time + time_slack * abs(time);
}

}  // namespace episweep::ode
