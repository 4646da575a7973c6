// One run of a discrete model together with a small displacement from its trajectory.
#pragma once

#include "engine/equilibria/totals.hpp"
#include "kernels/ode/solver.hpp"

namespace episweep::orbits {

struct LegLength {
  std::size_t steps = 0;     // to settle, and as many again to measure
  std::size_t recorded = 0;  // at the end, to look for a period in
};

struct Attractor {
  Status status = Status::ok;
  double exponent = 0;
  double period = 0;
};

class Leg {
 public:
  /// Follows the `states`, of which those at the positions `bound` are fixed by conserved totals.
  Leg(const Plan& plan, const Indices& states, const Indices& bound, LegLength length);

  /// A row for each point: the model's inputs, then the weights of each total.
  std::vector<Attractor> operator()(const Matrix& inputs) const;

 private:
  std::size_t state_count_;
  LegLength length_;
  ode::Solver solver_;
};

}  // namespace episweep::orbits
