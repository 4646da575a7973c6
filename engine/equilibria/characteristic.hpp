// The characteristic equation of a model with delays, at a rest state.
//
// The unknowns are disturbances of the states, x, and of the delays' departures, D. Each state
// obeys λ x = J (x, D). A delayed compartment A, with inflow u and hazard m, also obeys
//
//     δA = k(m + λ) δu - u δm (k(m) - k(m + λ)) / λ,
//
// where k is the Laplace transform of its survival curve. No curve is approximated.
#pragma once

#include "engine/waning/law.hpp"
#include "kernels/linalg/eigenvalues.hpp"

namespace episweep {

struct DelayedRoot {
  bool is_decided = false;
  std::optional<linalg::Complex> root;
  double error = 0;
  /// If there is no root, none lies to the right of this.
  double bound = 0;
  /// A curve's own tail decays no faster than the bound. If not, it is merely all that can be told.
  bool is_bound_reached = false;
};

struct DelayedSystem {
  struct RestingStay {
    Survival curve;
    double inflow = 0;
    double hazard = 0;
  };

  /// A column for each x and then each D. The rows are J, and then δA, δu and δm for each delay.
  linalg::Matrix forms;
  std::vector<RestingStay> stays;

  /// The part of J that is in no loop with a delay. Its eigenvalues are the other roots.
  linalg::Matrix ordinary_part() const;
  DelayedRoot rightmost_root() const;
};

}  // namespace episweep
