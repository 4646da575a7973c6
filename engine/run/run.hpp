// Runs a job from start to finish.
#pragma once

#include "engine/episweep.hpp"
#include "engine/run/tiles.hpp"

namespace episweep {

class Leader;

Result run_to_memory(const Job& job, const RunOptions& options);

/// With a `leader`, its assistants solve tiles too.
Result run_to_file(const Job& job, Destination destination, const RunOptions& options,
                   Leader* leader = nullptr);

}  // namespace episweep
