// Where the search for a rest state sets out from.
#pragma once

#include "engine/equilibria/dynamics.hpp"

namespace episweep {

/// `[initial]`, with the members of the `absent` states put back among the susceptibles that they
/// came from, in proportion to those states' starting sizes.
Exprs start_without(const Dynamics& dynamics, const Flags& absent);

/// Of the states. For each, the size of its population, or a stand-in where that is zero; but 0
/// for an empty group, which has no members and no way to gain any.
Exprs population_sizes(const Dynamics& dynamics);

}  // namespace episweep
