#pragma once

#include "kernels/expr/graph.hpp"

namespace episweep {

/// Splits each amount among the carriers that cause it: a row for each amount, of its size per head
/// of each carrier. Without any carriers this is the Jacobian.
///
/// During an epidemic it is not. In `beta * S * I / N` the infected also swell `N`, which the
/// derivative would count; the rate per head is `beta * S / N`, and only with that is the effective
/// reproduction number 1 at the peak.
expr::Exprs per_carrier(std::span<const expr::Expr> amounts, std::span<const expr::Expr> carriers);

}  // namespace episweep
