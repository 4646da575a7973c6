#pragma once

#include "kernels/expr/graph.hpp"

namespace episweep::expr {

/// What each operation means, on plain numbers. The vector back ends follow this.
double compute(Op op, const std::array<double, 3>& operands, const Array* array);

}  // namespace episweep::expr
