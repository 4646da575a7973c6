#pragma once

#include "kernels/lanes/kernel.hpp"

namespace episweep::lanes {

/// Expressions of some variables, compiled to be evaluated at many points.
class Function {
 public:
  Function(expr::Graph& graph, std::span<const expr::Expr> arguments,
           std::span<const expr::Expr> results);

  /// One thread's scratch space.
  Frame make_frame() const;

  /// Each pointer is to `count` numbers: one column per argument and per result.
  void operator()(Frame& frame, std::size_t count, std::span<const double* const> arguments,
                  std::span<double* const> results) const;

  /// At one point; for set-up, not for loops.
  std::vector<double> at(std::span<const double> arguments) const;

 private:
  FrameLayout layout_;
  std::vector<Row> argument_rows_;
  std::vector<Row> result_rows_;
  Kernel kernel_;
};

}  // namespace episweep::lanes
