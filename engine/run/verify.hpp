#pragma once

#include "engine/episweep.hpp"
#include "engine/run/tiles.hpp"

namespace episweep {

/// The first and the last point, and others by the golden ratio: a fixed stride could fall in step
/// with an axis, and see one row of the grid only.
std::vector<Range> spread_of_points(std::size_t count, std::size_t most);

/// Solves a spread of the points with the job and with its tightened twin, and compares each field.
/// Empty if the job has no such twin.
std::vector<Accuracy> verify(const Job& job, std::size_t threads, Halt& halt);

}  // namespace episweep
