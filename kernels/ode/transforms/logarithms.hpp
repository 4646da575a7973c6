#pragma once

#include "kernels/ode/transforms/prepared.hpp"

namespace episweep::ode {

/// Finds the sets of seeds whose rates all vanish with the set, and solves for the logarithm of
/// each set's size: x = e^L z, where z keeps a constant sum, and a set of one needs no z. However
/// deep such a set falls, its relative error is held, nothing underflows, and steps stay long.
void take_logarithms(Prepared& problem);

}  // namespace episweep::ode
