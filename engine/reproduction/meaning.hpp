// Whether a model has one threshold of invasion.
#pragma once

#include "engine/equilibria/dynamics.hpp"

namespace episweep {

/// Throws InputError, at `place`, if time or events change the disease-free state or the fate of a
/// few infected for good. Returns warnings of what R0 leaves out.
std::vector<Diagnostic> check_threshold(const Dynamics& dynamics, const Place& place);

}  // namespace episweep
