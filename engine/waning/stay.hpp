// What the other flows of a model do to a compartment that is left by `after`.
#pragma once

#include "engine/model/model.hpp"

namespace episweep {

/// Each is of time and states, and may use any `Waning::departures`. With P the law's curve, the
/// compartment holds the integral over s of entering(t - s) P(s) exp(-∫hazard), and
/// departures = entering - hazard × compartment - d(compartment)/dt.
struct Stay {
  Expr entering;  // by ordinary flows, by boosting, and by other compartments' `after`
  Expr hazard;    // per head: the flows out, boosting among them
  Expr loss;      // per head: the flows out to elsewhere
};

/// One for each waning. Throws InputError if a flow out is not proportional to its compartment.
std::vector<Stay> stays_of(const Model& model);

}  // namespace episweep
