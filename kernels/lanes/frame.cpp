#include "kernels/lanes/frame.hpp"

#include <algorithm>
#include <cstring>

namespace episweep::lanes {

Row FrameLayout::row(expr::Expr variable) {
  return rows_.try_emplace(variable.node(), static_cast<Row>(rows_.size())).first->second;
}

std::vector<Row> FrameLayout::rows(std::span<const expr::Expr> variables) {
  std::vector<Row> result;
  for (const expr::Expr variable : variables) result.push_back(row(variable));
  return result;
}

expr::Expr FrameLayout::temporary(std::size_t index, expr::Graph& graph) {
  while (temporaries_.size() <= index) temporaries_.push_back(graph.variable());
  return temporaries_[index];
}

Frame::Frame(const FrameLayout& layout, std::size_t lane_count)
    : packs_((lane_count + pack_lanes - 1) / pack_lanes) {
  // An odd stride spreads the same row of different packs over the cache's sets.
  const std::size_t stride = layout.row_count() | 1U;
  storage_.resize(stride * packs_.size());
  for (std::size_t i = 0; i < packs_.size(); ++i) packs_[i].rows = &storage_[i * stride];
}

void Frame::write(Row row, std::span<const double> values) {
  std::size_t lane = 0;
  for (; lane + pack_lanes <= values.size(); lane += pack_lanes) {
    std::memcpy(&at(row, lane), &values[lane], sizeof(RowValues));
  }
  for (; lane < values.size(); ++lane) at(row, lane) = values[lane];
}

void Frame::read(Row row, std::span<double> values) const {
  std::size_t lane = 0;
  for (; lane + pack_lanes <= values.size(); lane += pack_lanes) {
    std::memcpy(&values[lane], packs_[lane / pack_lanes][row].data(), sizeof(RowValues));
  }
  for (; lane < values.size(); ++lane) values[lane] = at(row, lane);
}

}  // namespace episweep::lanes
