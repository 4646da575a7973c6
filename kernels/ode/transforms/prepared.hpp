// A problem rewritten into the form that the lanes solve.
#pragma once

#include <cmath>

#include "kernels/ode/builder.hpp"

namespace episweep::ode {

/// Its probes are of three families: samples (`initial`, `final`, `at`, `series`), extremes, and
/// occasions (`first_time`, `last_time`). Integrals have become states.
struct Prepared : Problem {
  /// Variables that stand for switches, and their values from the present time and state on.
  Program frozen;
  /// Moving, and of the new `frozen`: times at which one of those changes. Some may be past or NaN.
  Exprs switch_times;
  /// Moving: conditions whose change ends a step, because some of `frozen` is then out of date.
  Exprs triggers;
  Exprs trigger_states;  // whether each holds, according to `frozen`
  /// What the moving expressions need that is constant between two stops.
  Program invariants;

  Expr starts_negative = 0;
  Expr longest_step = INFINITY;
  bool is_rough = false;  // the rates may jump, or be infinitely steep, as the states change
};

/// `problem.settings.method` is not `automatic`.
Prepared prepare_for_lanes(const Problem& problem);

bool is_sample(const Probe& probe);

/// Where a problem keeps the expressions that every step evaluates.
std::vector<Expr*> stepped_places(Problem& problem);
/// Those, and every other moving expression.
std::vector<Expr*> moving_places(Prepared& problem);

}  // namespace episweep::ode
