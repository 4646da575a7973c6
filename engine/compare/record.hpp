#pragma once

#include "engine/compare/compare.hpp"
#include "engine/run/job.hpp"

namespace episweep {

/// The comparison as a sweep over solvers and settings, so that it is stored like any other.
std::unique_ptr<Job> record_of(Comparison comparison, const Plan& plan);

}  // namespace episweep
