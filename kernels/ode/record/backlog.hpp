#pragma once

#include "kernels/ode/block.hpp"

namespace episweep::ode {

/// Copies of steps that need a search. Few lanes need one at any moment, so searching in place
/// would waste most of each vector; here they wait until there are enough.
class Backlog {
 public:
  Backlog() = default;
  /// Keeps what `reads` use.
  Backlog(const Exprs& reads, Builder& builder)
      : rows_(builder.rows_under(reads)), layout_(&builder.layout()) {}
  /// A copy is empty.
  Backlog(const Backlog& other) : rows_(other.rows_), layout_(other.layout_) {}
  Backlog& operator=(Backlog&&) = default;

  bool is_full() const { return tags.size() == capacity; }

  void add(Block& block, Lane lane, std::size_t tag) {
    if (!frame_) frame_.emplace(*layout_, capacity);
    for (const Row row : rows_) frame_->at(row, tags.size()) = block.at(row, lane);
    tags.push_back(tag);
  }

  Packs packs() const { return frame_ ? frame_->packs(tags.size()) : Packs(); }
  double at(const Variable& variable, std::size_t position) const {
    return frame_->at(variable.row, position);
  }

  std::vector<std::size_t> tags;  // by position: whatever the owner wants to remember

 private:
  static constexpr std::size_t capacity = 32;

  std::vector<Row> rows_;
  const lanes::FrameLayout* layout_ = nullptr;
  std::optional<lanes::Frame> frame_;
};

}  // namespace episweep::ode
