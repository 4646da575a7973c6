// A broad sweep of the bounds, for places to start polishing from.
#pragma once

#include "engine/fit/predictor.hpp"

namespace episweep::fitting {

std::size_t survey_size(const Predictor& predictor);

/// The first guess, and the best distinct points of the sweep. Each can be solved.
std::vector<Point> survey(const Predictor& predictor, std::size_t wanted);

/// Whether no parameter differs between the two by more than this share of itself.
bool are_close(const Problem& problem, const Point& a, const Point& b, double share);

}  // namespace episweep::fitting
