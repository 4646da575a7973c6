#include "kernels/linalg/symbolic_lu.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/expr/operations.hpp"

namespace episweep::linalg {

SymbolicLu::SymbolicLu(std::span<const Expr> matrix, std::size_t size) {
  Exprs entries(matrix.begin(), matrix.end());
  const auto at = [&](std::size_t i, std::size_t j) -> Expr& { return entries[i * size + j]; };
  std::vector<std::size_t> in_row(size);
  std::vector<std::size_t> in_column(size);
  const auto count = [&](std::size_t i, std::size_t j, int change) {
    if (i == j || at(i, j).is(0)) return;
    in_row[i] += change;
    in_column[j] += change;
  };
  for (std::size_t k = 0; k < entries.size(); ++k) count(k / size, k % size, 1);

  std::vector<std::size_t> left(size);
  std::iota(left.begin(), left.end(), 0);
  while (!left.empty()) {
    const auto cheapest =
        std::ranges::min_element(left, {}, [&](std::size_t i) { return in_row[i] * in_column[i]; });
    const std::size_t k = *cheapest;
    left.erase(cheapest);

    Step& step = steps_.emplace_back(Step{k, at(k, k), 1 / at(k, k), {}, {}});
    for (const std::size_t i : left) {
      if (!at(i, k).is(0)) step.multipliers.push_back({i, at(i, k) * step.reciprocal});
      if (!at(k, i).is(0)) step.row.push_back({i, at(k, i)});
      count(i, k, -1);
      count(k, i, -1);
    }
    for (const auto& [i, multiplier] : step.multipliers) {
      for (const auto& [j, value] : step.row) {
        count(i, j, -1);
        at(i, j) -= multiplier * value;
        count(i, j, 1);
      }
    }
  }
}

Exprs SymbolicLu::solve(std::span<const Expr> right_side) const {
  Exprs x(right_side.begin(), right_side.end());
  for (const Step& step : steps_) {
    for (const auto& [i, multiplier] : step.multipliers) x[i] -= multiplier * x[step.index];
  }
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    Expr rest = x[step->index];
    for (const auto& [j, value] : step->row) rest -= value * x[j];
    x[step->index] = rest * step->reciprocal;
  }
  return x;
}

Exprs SymbolicLu::pivots() const {
  Exprs pivots(steps_.size());
  for (const Step& step : steps_) pivots[step.index] = step.pivot;
  return pivots;
}

expr::Program SymbolicLu::store() {
  expr::Program program;
  const auto keep = [&](Expr& factor) {
    if (factor.is_constant()) return;
    program.set(factor.node()->graph->variable(), factor);
    factor = program.targets.back();
  };
  for (Step& step : steps_) {
    keep(step.reciprocal);
    for (Entry& entry : step.multipliers) keep(entry.value);
    for (Entry& entry : step.row) keep(entry.value);
  }
  return program;
}

}  // namespace episweep::linalg
