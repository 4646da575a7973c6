#include "engine/waning/queue.hpp"

#include <algorithm>

namespace episweep {
namespace {

class ModalQueue : public Queue {
 public:
  explicit ModalQueue(const Variant& variant)
      : variant_(variant), table_(variant), solve_(variant.solver->make_worker()) {}

  void add(const ReadyPoint& point, const lanes::Batch& /*batch*/) override {
    table_.add(point.inputs);
    indices_.push_back(point.index);
  }

  void finish(const lanes::Batch& batch) override {
    if (indices_.empty()) return;
    solve_(table_.batch(batch.stop));
    for (std::size_t row = 0; row < indices_.size(); ++row)
      deliver(variant_, table_, row, batch, indices_[row]);
    table_.clear();
    indices_.clear();
  }

  double last_step() const override { return NAN; }

 private:
  const Variant& variant_;
  PointTable table_;
  lanes::Worker solve_;
  std::vector<std::size_t> indices_;
};

}  // namespace

std::unique_ptr<Queue> make_modal_queue(const Variant& variant) {
  return std::make_unique<ModalQueue>(variant);
}

void deliver(const Variant& variant, const PointTable& table, std::size_t row,
             const lanes::Batch& batch, std::size_t index) {
  batch.status[index] = table.status[row];
  for (std::size_t probe = 0; probe < variant.own_probe_count; ++probe) {
    std::ranges::copy(table.result(probe, row),
                      batch.results[probe] + index * variant.widths[probe]);
  }
}

}  // namespace episweep
