// The functions that are called between tapes rather than compiled into them.
#pragma once

#include "kernels/lanes/frame.hpp"

namespace episweep::lanes {

struct Call {
  expr::Op op = expr::Op::exp;
  Row result{};
  Row first{};
  Row second{};
  const expr::Array* array = nullptr;
};

/// Within 4 ulp for every argument, but for `pow`, which is within 2e-13.
void call_library(const Call& call, Packs packs);

}  // namespace episweep::lanes
