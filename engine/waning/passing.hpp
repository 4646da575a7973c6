// Those who gain nothing from a law pass straight on, perhaps into another such compartment.
#pragma once

#include "engine/model/model.hpp"

namespace episweep {

/// `departures` has an expression for each waning, which may use any `Waning::departures`. Solves
/// for them. Throws InputError if one depends on itself other than linearly.
Exprs resolve_departures(const Model& model, Exprs departures);

/// Members that move in an instant, by waning.
struct Passage {
  Exprs moved;   // from its compartment to its destination
  Exprs stayed;  // the newcomers that its compartment keeps
};

/// By waning: P(0), those added from outside, and those who leave by a jump in the curve.
Passage passage_of(const Model& model, const Exprs& gaining_shares, const Exprs& added,
                   const Exprs& released);

/// Applies a passage to the values of the model's states.
void move_members(const Model& model, const Exprs& moved, Exprs& values);

/// The share of a compartment's members that an event leaves, if it sets them to `after`.
Expr share_kept(Expr before, Expr after);

}  // namespace episweep
