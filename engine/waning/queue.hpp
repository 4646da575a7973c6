#pragma once

#include "engine/waning/variant.hpp"

namespace episweep {

/// A point that is ready to be solved.
struct ReadyPoint {
  std::size_t index = 0;           // in its batch
  std::span<const double> inputs;  // the model's, then the variant's terms
  std::span<const Circumstance> circumstances;
  GridSpan span;
};

/// One thread's points for one variant. They are solved, and written to their batch, by `finish`
/// at the latest.
class Queue {
 public:
  virtual ~Queue() = default;
  virtual void add(const ReadyPoint& point, const lanes::Batch& batch) = 0;
  virtual void finish(const lanes::Batch& batch) = 0;
  /// The grid's step at the last point finished; NaN if there is no grid.
  virtual double last_step() const = 0;
};

std::unique_ptr<Queue> make_modal_queue(const Variant& variant);
std::unique_ptr<Queue> make_grid_queue(const Variant& variant, GridScheme scheme);

/// Copies one row's status, and the results of the problem's own probes.
void deliver(const Variant& variant, const PointTable& table, std::size_t row,
             const lanes::Batch& batch, std::size_t index);

}  // namespace episweep
