// Estimates a study's free parameters from its data.
#pragma once

#include "engine/diagnostics/errors.hpp"
#include "engine/store/layout.hpp"

namespace episweep {

struct Study;

struct Fitted {
  std::vector<std::pair<std::string, double>> estimates;  // of the model's parameters
  std::string report;
  std::vector<Diagnostic> warnings;

  // The group `fit` of the result.
  std::vector<Axis> axes;
  std::vector<Extra> extras;
};

/// The study must have a `[fit]`. The bits of the outcome do not depend on the number of threads,
/// so resumed runs and shards agree. Throws InputError.
Fitted fit_study(const Study& study);

/// What would be fitted, in words.
struct FitPreview {
  std::string heading;
  std::vector<std::string> lines;
  std::vector<Diagnostic> warnings;
};

/// Validates as `fit_study` does, but searches nothing.
FitPreview check_fit(const Study& study);

}  // namespace episweep
