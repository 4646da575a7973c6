#pragma once

#include "engine/fit/polish.hpp"

namespace episweep::fitting {

/// The distinct minima found within the bounds, the best first; none if the model fails throughout.
std::vector<Trial> search(const Predictor& rough, const Predictor& fine);

}  // namespace episweep::fitting
