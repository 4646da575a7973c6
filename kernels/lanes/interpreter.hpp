#pragma once

#include "kernels/lanes/backend.hpp"

namespace episweep::lanes {

/// Runs a tape with Highway's portable vectors, each instruction on many lanes in turn.
Pass interpret(const Tape& tape);

}  // namespace episweep::lanes
