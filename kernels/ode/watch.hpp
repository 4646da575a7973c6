// What a part of the solver adds to the kernels that every lane runs.
#pragma once

#include "kernels/ode/builder.hpp"

namespace episweep::ode {

struct Watch {
  Program start;    // when a lane takes a new point
  Program restart;  // at the start and after each stop, once `slope_new` is known
  Program carry;    // as an accepted step is taken over
  Program check;    // after each step
  Exprs alarms;     // after `check`: an accepted step needs looking into
  Exprs stops;      // times to land on; some may be past or NaN

  /// A variable that holds a value at the step's old end, and one for its new end.
  struct Ends {
    Variable before;
    Variable after;
  };
  Ends follow(Expr after_restart, Expr after_step, Builder& builder) {
    const Variable after = builder.store(after_step, check);
    restart.set(after, after_restart);
    return {builder.store(after, carry), after};
  }

  /// A variable that tells whether this alarm was the one.
  Variable raise(Expr condition, Builder& builder) {
    Program flag;
    const Variable is_raised = builder.store(condition, flag);
    check = followed_by(check, flag);
    alarms.push_back(is_raised);
    return is_raised;
  }
};

}  // namespace episweep::ode
