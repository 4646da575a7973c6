// A fit in words.
#pragma once

#include "engine/fit/estimate.hpp"
#include "engine/fit/fit.hpp"

namespace episweep::fitting {

FitPreview preview_of(const Problem& problem, const Study::Fit& fit);
std::string describe(const Estimate& estimate, const Problem& problem, const Study::Fit& fit);

}  // namespace episweep::fitting
