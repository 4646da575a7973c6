// A fit is a plan whose inputs are the free parameters and whose outputs are what was observed.
#pragma once

#include "engine/model/plan.hpp"

namespace episweep::fitting {

/// The study's model and span, with no sweep and no outputs. Throws InputError.
Plan plan_without_points(const Study& study);

/// With one output for each observed column, recorded at `times`. Throws InputError.
Plan observing_plan(const Study& study, const std::vector<double>& times);

}  // namespace episweep::fitting
