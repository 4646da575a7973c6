#include "kernels/lanes/function.hpp"

#include <algorithm>

namespace episweep::lanes {

Function::Function(expr::Graph& graph, std::span<const expr::Expr> arguments,
                   std::span<const expr::Expr> results)
    : argument_rows_(layout_.rows(arguments)) {
  expr::Program program;
  for (const expr::Expr result : results) program.set(graph.variable(), result);
  result_rows_ = layout_.rows(program.targets);
  kernel_ = Kernel(program, layout_);
}

Frame Function::make_frame() const {
  return {layout_, 8 * pack_lanes};
}

void Function::operator()(Frame& frame, std::size_t count, std::span<const double* const> arguments,
                          std::span<double* const> results) const {
  for (std::size_t first = 0; first < count; first += frame.lane_count()) {
    const std::size_t lanes = std::min(frame.lane_count(), count - first);
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      frame.write(argument_rows_[i], {arguments[i] + first, lanes});
    }
    kernel_(frame.packs(lanes));
    for (std::size_t i = 0; i < results.size(); ++i) {
      frame.read(result_rows_[i], {results[i] + first, lanes});
    }
  }
}

std::vector<double> Function::at(std::span<const double> arguments) const {
  Frame frame(layout_, 1);
  for (std::size_t i = 0; i < arguments.size(); ++i) frame.at(argument_rows_[i], 0) = arguments[i];
  kernel_(frame.packs());
  std::vector<double> results;
  for (const Row row : result_rows_) results.push_back(frame.at(row, 0));
  return results;
}

}  // namespace episweep::lanes
