#pragma once

#include "kernels/lanes/backend.hpp"

namespace episweep::lanes {

/// Such an operation is a call between two passes of arithmetic.
bool is_library_function(expr::Op op);

/// Programs compiled to run on lanes, one after another. A lane's result does not depend on the
/// other lanes. Running is thread-safe, given a frame for each thread.
class Kernel {
 public:
  /// Does nothing.
  Kernel() = default;
  Kernel(const expr::Program& program, FrameLayout& layout, Backend backend = default_backend());

  /// Appends another kernel, or any hand-written pass.
  Kernel& then(const Kernel& next);
  Kernel& then(Pass next);

  bool empty() const { return passes_.empty(); }
  /// The sums, products, quotients and roots in each lane, outside library functions.
  std::size_t flops() const { return flops_; }

  void operator()(Packs packs) const {
    if (packs.empty()) return;
    for (const Pass& pass : passes_) pass(packs);
  }

 private:
  std::vector<Pass> passes_;
  std::size_t flops_ = 0;
};

}  // namespace episweep::lanes
