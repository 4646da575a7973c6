// Who is left of those that entered at each earlier step.
#pragma once

#include <memory>

#include "kernels/memory/curve.hpp"

namespace episweep::memory {

/// What entered during one step: a density over its ages u from 0 to 1, in steps, of
/// `amount + tilt (2u - 1)`.
struct Cell {
  double amount = 0;
  double tilt = 0;
};

/// How many remain over the coming step, were none removed.
struct Outlook {
  double at_end = 0;
  double on_average = 0;

  void operator+=(Outlook other) {
    at_end += other.at_end;
    on_average += other.on_average;
  }
};

/// What a cell adds to the outlook, by the number of steps since it was filled.
struct AgeWeights {
  std::vector<double> present;  // the share of its amount that is there now
  std::vector<Outlook> of_amount;
  std::vector<Outlook> of_tilt;  // empty in the first-order scheme, which needs only `at_end`

  /// Zero beyond the end.
  Outlook outlook(std::size_t age, Cell cell) const {
    if (age >= of_amount.size()) return {};
    const Outlook tilted = of_tilt.empty() ? Outlook() : of_tilt[age];
    return {cell.amount * of_amount[age].at_end + cell.tilt * tilted.at_end,
            cell.amount * of_amount[age].on_average + cell.tilt * tilted.on_average};
  }
};

/// An age times this falls after a jump that it was meant to land on, despite rounding.
inline constexpr double just_after = 1 + 1e-12;

/// For at most `count` ages of the curve's fading part. The first-order scheme reads the curve at
/// whole steps; the other integrates it, so jumps and corners may fall anywhere.
AgeWeights first_order_weights(const Curve& curve, double step, std::size_t count);
AgeWeights tilted_weights(const Curve& curve, double step, std::size_t count);

/// Histories move on by blocks of this many steps.
inline constexpr std::size_t block_steps = 32;

using CellBlock = std::array<Cell, block_steps>;  // oldest first
using OutlookBlock = std::array<Outlook, block_steps>;

class History {
 public:
  virtual ~History() = default;

  /// Both give the outlook from all cells so far, as it will be after 1, 2, ... more steps.
  /// `start` comes first and once, with the blocks of the past, oldest first.
  virtual OutlookBlock start(std::span<const CellBlock> past) = 0;
  /// `kept` is the share of the earlier cells that escaped removal during this block.
  virtual OutlookBlock advance(const CellBlock& cells, double kept) = 0;
};

/// Its histories share what was prepared, and keep it alive.
using HistoryMaker = std::function<std::unique_ptr<History>()>;

/// The integral form: a convolution, in O(n log² n) for n steps.
HistoryMaker prepare_renewal(const AgeWeights& weights);
/// The PDE: the density itself, moved along its characteristics in O(ages) a step.
HistoryMaker prepare_transport(const AgeWeights& weights);

}  // namespace episweep::memory
