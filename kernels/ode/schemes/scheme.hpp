// How to make one step. A method is a function that returns one of these.
#pragma once

#include "kernels/ode/step.hpp"

namespace episweep::ode {

struct Scheme {
  /// Each is a kernel, or part of one. Together they set `y_new` and `slope_new`.
  std::vector<Program> stages;
  Program carry;    // what else the next step takes over from this one
  Program restart;  // forgets the past, once `slope_new` is known afresh

  Exprs error;          // the local error's estimate; empty if the step is fixed
  int error_order = 0;  // the power of h in it

  Exprs dense;        // the state at `theta`
  Exprs dense_slope;  // its rate of change there
  Exprs end_slope;    // the same at the new end
  Exprs dense_error;  // an estimate, if `error` does not bound the interpolant's error too
  /// The solution has no values between its steps, or joins them by straight lines.
  bool has_corners = false;

  /// Two nearby states differ by this, and their rates by that: their ratio tells of stiffness.
  Exprs state_gap;
  Exprs slope_gap;
};

/// `method` is not `automatic`. In discrete time it is ignored.
Scheme make_scheme(Method method, bool is_discrete, const Step& step, Builder& builder);

struct Tableau;
Scheme runge_kutta(const Tableau& tableau, const Step& step, Builder& builder);
Scheme adams(const Step& step, Builder& builder);
Scheme rosenbrock(const Step& step, Builder& builder);

/// The cubic through both ends of the step with their slopes.
Exprs hermite(const Step& step);
/// Σ weights[j] · vectors[j], as far as both go.
Exprs weighted_sum(const Exprs& weights, const std::vector<Exprs>& vectors);
/// a + factor · b.
Exprs add_scaled(Exprs a, Expr factor, const Exprs& b);

}  // namespace episweep::ode
