#pragma once

#include "engine/model/plan.hpp"
#include "engine/run/job.hpp"

namespace episweep {

/// Adds the sampled parameters to the job's result and, for a Saltelli design, the Sobol indices of
/// every output that is a number. Without a sample it returns `job` itself. Keeps nothing of the
/// plan. Throws InputError if the indices would not fit in memory.
std::unique_ptr<Job> with_sample_results(std::unique_ptr<Job> job, const Plan& plan);

}  // namespace episweep
