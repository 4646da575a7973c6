// A broad sweep of the bounds, for places to start polishing from.
#pragma once

#include "engine/fit/predictor.hpp"

namespace episweep::fitting {

/// Steps enough for most of the bounds, with room to spare. Without such a limit, the time would go
/// on corners whose dynamics are far faster than any that the data could show.
std::size_t step_budget(const Study& study, const Problem& problem);

std::size_t survey_size(const Predictor& predictor);

/// The first guess, and about `wanted` good, distinct points of the sweep. Each can be solved.
std::vector<Point> survey(const Predictor& predictor, std::size_t wanted);

/// A fit is often right in all but one parameter, such as the length of a cycle. This scans each
/// over its bounds, the others held, and gives the deepest dips.
std::vector<Point> dips_around(const Point& centre, const Predictor& predictor);

/// Whether no parameter differs between the two by more than this share of itself.
bool are_close(const Problem& problem, const Point& a, const Point& b, double share);

}  // namespace episweep::fitting
