#pragma once

#include "kernels/lanes/backend.hpp"

namespace episweep::lanes::jit {

/// Runs every kind of instruction, with operands in registers, rows, constants and spill slots. A
/// processor or an AsmJit that the tests never met then costs speed at worst, not a wrong result.
bool agrees_with_interpreter(Backend backend);

}  // namespace episweep::lanes::jit
