// The group `fit` of a result.
#pragma once

#include "engine/fit/estimate.hpp"
#include "engine/fit/fit.hpp"

namespace episweep::fitting {

/// Throws InputError if two things would be stored under one name.
void check_stored_names(const Study::Fit& fit, const Problem& problem);

/// Adds the axis and the datasets.
void record(const Estimate& estimate, const Problem& problem, const Study& study, Fitted& fitted);

}  // namespace episweep::fitting
