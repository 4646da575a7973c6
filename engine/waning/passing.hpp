// Those who gain nothing from a law pass straight on, perhaps into another such compartment.
#pragma once

#include "engine/model/model.hpp"
#include "kernels/ode/problem.hpp"

namespace episweep {

/// `departures` has an expression for each waning, which may use any `Waning::departures`. Solves
/// for them. Throws InputError if one depends on itself other than linearly.
Exprs resolve_departures(const Model& model, Exprs departures);

/// Applies departures to the model's states: as flows to their rates, or as amounts to their
/// values.
void move_members(const Model& model, const Exprs& departures, Exprs& values);

/// Members who depart all at once make an impulse of that flow, and of every rate that uses it.
struct Passing {
  const Model& model;
  Exprs gaining_shares;  // P(0), by waning
  Exprs entering;        // by waning; these and the rates still use `Waning::departures`
  Exprs rates;           // by state

  /// By waning, `added` have just entered from outside and `released` leave by a jump in the curve.
  /// Changes the states' `values` to suit, and returns the newcomers that each compartment keeps.
  Exprs apply(const Exprs& added, const Exprs& released, Exprs& values) const;
};

/// Turns each integral or mean that uses `Waning::departures` into a state, so that it gets those
/// impulses too.
void count_impulses_in_integrals(const Model& model, ode::Problem& problem);

/// The share of a compartment's members that an event leaves, if it sets them to `after`.
Expr share_kept(Expr before, Expr after);

}  // namespace episweep
