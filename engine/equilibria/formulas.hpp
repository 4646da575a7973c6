// Work on many points at once. Each matrix here has a row for each point.
#pragma once

#include "engine/analysis/analysis.hpp"
#include "engine/equilibria/dynamics.hpp"

namespace episweep {

/// Expressions of a model's inputs and states, compiled for the lanes. Any thread may use it.
class Formulas {
 public:
  Formulas(const Dynamics& dynamics, std::span<const Expr> results);

  /// `states` may be left out if no result uses them.
  Matrix operator()(const Matrix& inputs, const Matrix& states = {}) const;

 private:
  using Rows = std::vector<std::pair<std::size_t, lanes::Row>>;  // by column

  lanes::FrameLayout layout_;
  lanes::Kernel kernel_;
  Rows inputs_;
  Rows states_;
  Rows results_;
  std::vector<double> constants_;
};

struct Answers {
  Matrix values;  // a column for each quantity asked for; it starts as NaN
  std::vector<Status> status;

  /// The first cause of failure stands.
  void report(std::size_t point, Status cause) {
    if (status[point] == Status::ok) status[point] = cause;
  }
};

using Solve = std::function<void(const Matrix& inputs, Answers&)>;

/// An analysis that gives `solve` the points of each batch that have not failed, few enough at a
/// time that their Jacobians stay small. Several threads call `solve` at once.
Analysis analysis_of(const Plan& plan, const Indices& quantities, const Solve& solve);

/// The values of `Dynamics::inputs` at some of the plan's points.
Matrix complete_inputs_at(const Plan& plan, const Indices& points);

}  // namespace episweep
