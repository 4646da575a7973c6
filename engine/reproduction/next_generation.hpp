// The next-generation matrix (Diekmann, Heesterbeek and Metz, 1990), as expressions.
#pragma once

#include "engine/equilibria/dynamics.hpp"

namespace episweep {

/// Each member is of time and states. The carriers x change by (F + V) x, where F holds the new
/// infections and V everything else. Matrices are row-major.
struct NextGeneration {
  /// With `is_disease_free`, the carriers are zero. Throws InputError, at `place`, if the model
  /// has no such matrix.
  NextGeneration(const Dynamics& dynamics, const Place& place, bool is_disease_free);

  Indices carriers;
  Indices entries;  // the positions among the carriers that new infections enter
  Exprs f;
  Exprs v;
  Exprs stays;   // carriers × entries: -V⁻¹, the time spent in each after entering at each
  Exprs matrix;  // entries × entries: -F V⁻¹, without the rows that are zero and their columns
  Expr is_regular;  // every carrier is left sooner or later
};

/// Throws InputError unless the model lists infected compartments.
void require_infected(const Model& model, const Place& place);

}  // namespace episweep
