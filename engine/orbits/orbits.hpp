// Where a discrete model's trajectory ends up: `lyapunov()` and `orbit_period()`.
#pragma once

#include "engine/analysis/analysis.hpp"

namespace episweep {

Analysis analyse_orbits(const Plan& plan);

}  // namespace episweep
