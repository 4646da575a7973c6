// A processor overlaps only the few dozen instructions that it can see. These passes put
// independent work side by side, and change no result.
#pragma once

#include "kernels/lanes/tape.hpp"

namespace episweep::lanes::jit {

/// Interleaves chains of dependent instructions, while at most `registers` values are alive.
Tape overlap_chains(const Tape& tape, std::size_t registers);

/// Each instruction twice, for the two halves of a row, which are numbered 2 · row and 2 · row + 1.
Tape split_in_halves(const Tape& tape);

}  // namespace episweep::lanes::jit
