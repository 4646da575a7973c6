#pragma once

#include "kernels/lanes/frame.hpp"

namespace episweep::linalg {

/// Solves a linear system on each lane by Gaussian elimination, with each lane's own row pivots.
/// The augmented matrix, `size` × (`size` + 1), lies row-major in consecutive rows from `first`.
/// Its last column becomes the solution, and the product of the diagonal the reciprocal of the
/// determinant.
///
/// The last unknowns are eliminated first, so it pays to put the sparse equations last.
/// A pivot of zero counts as tiny, so a singular system gives a solution if it is exactly
/// consistent, and otherwise an enormous one.
void solve_on_lanes(lanes::Packs packs, lanes::Row first, std::size_t size);

}  // namespace episweep::linalg
