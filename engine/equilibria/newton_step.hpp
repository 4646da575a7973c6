// One safeguarded Newton iteration towards an equilibrium, as programs for the lanes.
//
// The equations of a strain are divided by the strain's total. That removes the root at which the
// strain is absent, and lets the total pass smoothly through zero at the threshold, so a root just
// above it is as easy as any other. The unknowns are then the total and each member's share of it.
//
// Far from a root, Newton's method can lose its way. A damped attempt first takes implicit steps
// along the dynamics instead, with each state's time scaled by its own turnover, and lengthens them
// until they are Newton's (pseudo-transient continuation; Kelley and Keyes, 1998).
#pragma once

#include "engine/equilibria/dynamics.hpp"

namespace episweep {

enum class Ending {
  none,
  converged,
  left,     // it presses against zero, towards a root that is negative
  lost,     // it wandered, or was not finite
  stalled,  // it came close to a root without converging
};

struct NewtonStep {
  /// Of the listed states; the others are zero.
  NewtonStep(const Dynamics& dynamics, const Indices& states);

  Exprs sizes;      // to be set: those of the populations at the start, all positive
  Exprs shunned;    // to be set to a root that is not wanted again, or to NaN
  Expr iteration;   // to be set to zero
  Expr damping;     // to be set to 1 or 0
  Expr closest;     // to be set to infinity
  Expr ending;      // an `Ending`
  Exprs augmented;  // the linear system, for `solve_on_lanes`

  expr::Program linearise;
  expr::Program advance;  // once the system is solved
};

}  // namespace episweep
