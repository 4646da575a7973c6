#pragma once

#include "engine/analysis/analysis.hpp"

namespace episweep {

/// For `[plot] phase = ["S", "I"]`: the vector field at the first point, as the extras `phase/dx`
/// and `phase/dy` over the axes `phase/x` and `phase/y`. Other states follow from conserved totals,
/// or else keep their starting values. Throws InputError.
Analysis analyse_phase_plane(const Plan& plan);

}  // namespace episweep
