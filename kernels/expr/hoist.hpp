#pragma once

#include "kernels/expr/program.hpp"

namespace episweep::expr {

/// Takes out of `roots` whatever does not depend on `varying`, so that it is computed once. Each
/// such part becomes a new variable, which is added to `invariants`. Products are regrouped first,
/// so `beta * S * I / N` needs no division; that can change the last bit.
Exprs hoist(std::span<const Expr> roots, std::span<const Expr> varying, Program& invariants);

}  // namespace episweep::expr
