#pragma once

#include "engine/analysis/analysis.hpp"
#include "engine/run/job.hpp"

namespace episweep {

/// The plan's outputs at each of its points. `analysis` is the plan's, with anything else that the
/// result should hold added to it.
std::unique_ptr<Job> make_sweep_job(Plan plan, const Analysis& analysis);

/// The same plan, to be solved about a thousand times more accurately.
Plan tighten(Plan plan);

}  // namespace episweep
