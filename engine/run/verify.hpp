#pragma once

#include "engine/episweep.hpp"
#include "engine/run/tiles.hpp"

namespace episweep {

/// Solves a spread of the points with the job and with its tightened twin, and compares each field.
/// Empty if the job has no such twin.
std::vector<Accuracy> verify(const Job& job, std::size_t threads, Halt& halt);

}  // namespace episweep
