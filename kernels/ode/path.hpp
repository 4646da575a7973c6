// Moving expressions, as they run along the step just made.
#pragma once

#include "kernels/ode/schemes/scheme.hpp"

namespace episweep::ode {

struct Path {
  Path(const Problem& problem, const Step& its_step, const Scheme& scheme);

  /// The rate of change, which is itself a moving expression to the substitutions below.
  Expr trend(Expr moving) const;
  /// Has the sign of the trend, even where a factor e^L has underflowed.
  Expr direction(Expr moving) const;
  /// The L of such a factor; 0 if there is none.
  Expr depth(Expr moving) const;

  const Step& step;
  expr::Substitution restarted;  // at the new end, after a restart
  expr::Substitution at_end;     // at the new end, after a step
  expr::Substitution inside;     // at `theta`
  bool has_corners;
  bool is_discrete;
  double precision;  // to which `theta` is sought

 private:
  Exprs logarithms_;
};

}  // namespace episweep::ode
