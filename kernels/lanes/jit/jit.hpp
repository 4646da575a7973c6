// Turns a tape into x86 machine code.
#pragma once

#include "kernels/lanes/backend.hpp"

namespace episweep::lanes::jit {

/// False too where the system forbids generated code.
bool can_run(Backend backend);

Pass compile(const Tape& tape, Backend backend);

}  // namespace episweep::lanes::jit
