// The recovered and the vaccinated often wane alike, and count only as a sum. One set of modes then
// serves both, which nearly halves the work.
#pragma once

#include "engine/waning/mechanism.hpp"

namespace episweep {

/// Merges such compartments into one of them, where nothing in the problem can tell. The wanings
/// of the others leave the model and `terms`, and their states stand still.
void pool_alike(ode::Problem& problem, Model& model, std::vector<FormTerms>& terms);

}  // namespace episweep
