// Chooses the length of each step, and whether it stands.
#pragma once

#include "kernels/ode/schemes/scheme.hpp"
#include "kernels/ode/transforms/prepared.hpp"

namespace episweep::ode {

/// The smallest error that is ever asked for.
inline constexpr double error_floor = 1e-300;

struct Control {
  Program start;
  Program restart;  // once `slope_new` is known
  Program begin;    // sets `h` and `t_new`, once `t` is known
  Program judge;    // sets `accepted` and the next length
  Expr accepted;    // the constant 1 if the step is fixed

  Exprs tolerances;  // each state's, in this step
  /// The part of each tolerance that a state is granted while it is exactly zero, since no step is
  /// short enough to get a relative error right on t⁹. Constant where it never changes.
  Exprs floors;
  Variable error;      // the square of its ratio to the tolerance
  Expr stiffness = 0;  // about h times the fastest rate of decay
};

Control make_control(const Prepared& problem, const Step& step, const Scheme& scheme,
                     Builder& builder);

}  // namespace episweep::ode
