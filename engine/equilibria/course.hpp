// Trajectories over spans that a search chooses, point by point.
#pragma once

#include "engine/equilibria/formulas.hpp"

namespace episweep {

/// How some trajectories end. Each matrix has a column for each state.
struct Legs {
  Matrix last;
  Matrix low;  // over the last quarter of the span
  Matrix high;
  std::vector<Status> status;
};

/// Every leg sets out from the start again. As spans grow geometrically that costs little, and it
/// keeps what a final state would lose: the ages of the immune, and troughs too deep for a double.
class Course {
 public:
  /// From `initial`, without the plan's events.
  Course(const Plan& plan, const Exprs& initial);

  Legs operator()(const Matrix& inputs, std::vector<double> spans) const;

 private:
  std::size_t input_count_;
  std::size_t state_count_;
  bool is_discrete_;
  std::function<Worker()> make_worker_;
};

/// Of the states: the fastest rate, per head, at which any of them turns over.
Expr pace_of(const Dynamics& dynamics, const Indices& states);

}  // namespace episweep
