#pragma once

#include "engine/cli/selection.hpp"

namespace episweep {

/// Draws an output on standard output: a heatmap over two axes, or a curve over one. Further axes
/// that `held` leaves free are held at their first value.
void print_picture(const Result& result, const Dataset& output, const Positions& held);

}  // namespace episweep
