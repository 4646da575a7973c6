// What `run` and `show` both report of a result.
#pragma once

#include <cstdio>

#include "engine/episweep.hpp"

namespace episweep {

/// By cause, with a few of the points. Returns whether any failed.
bool print_failures(std::FILE* stream, const Result& result);
/// What `--verify` found, if the result was verified.
void print_accuracy(std::FILE* stream, const Result& result);
bool is_verified(const Result& result);

}  // namespace episweep
