#pragma once

#include "kernels/lanes/tape.hpp"

namespace episweep::lanes {

/// The instructions at these positions, with their operands renumbered.
Tape reordered(const Tape& draft, const std::vector<Value>& order);

}  // namespace episweep::lanes
