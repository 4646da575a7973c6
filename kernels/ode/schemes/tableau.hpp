// Explicit Runge-Kutta methods. The slope at the new end counts as one more stage.
#pragma once

#include "kernels/expr/graph.hpp"

namespace episweep::ode {

struct Tableau {
  enum class Interpolant {
    polynomial,  // by `dense`
    chord,
    hermite,
    shorter_step,  // the method itself, taken only as far as wanted
  };

  std::vector<expr::Exprs> a;  // a row for each stage after the first; its sum is the stage's time
  expr::Exprs b;
  expr::Exprs error;  // b less the embedded method's weights; empty if there is none
  int order = 0;
  Interpolant interpolant = Interpolant::hermite;
  std::vector<expr::Exprs> dense;  // for each stage, the coefficients of θ, θ², ...
};

Tableau euler();
Tableau rk4();
/// Tsitouras, Computers & Mathematics with Applications 62, 2011.
Tableau tsit5();
/// The "most efficient" 7(6) pair of Verner, Numerical Algorithms 53, 2010.
Tableau vern7();

}  // namespace episweep::ode
