#pragma once

#include <bit>
#include <utility>

#include "kernels/expr/graph.hpp"

namespace episweep::expr {

/// A map from nodes, in one array. Passes over large models spend their time here, and it is
/// several times quicker than the standard one. Adding a key moves the values.
template <class T>
class NodeMap {
 public:
  /// Null if there is no such key.
  const T* find(const Node* node) const {
    const Slot& slot = slots_[position_of(node)];
    return slot.node == nullptr ? nullptr : &slot.value;
  }
  bool contains(const Node* node) const { return find(node) != nullptr; }
  /// The key must be there.
  const T& at(const Node* node) const { return slots_[position_of(node)].value; }

  /// The key must not be null.
  T& operator[](const Node* node) {
    if (2 * count_ >= slots_.size()) grow();
    Slot& slot = slots_[position_of(node)];
    if (std::exchange(slot.node, node) == nullptr) ++count_;
    return slot.value;
  }

 private:
  struct Slot {
    const Node* node = nullptr;
    T value{};
  };

  std::size_t position_of(const Node* node) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t i = (std::bit_cast<std::uintptr_t>(node) * 0x9e3779b97f4a7c15U >> 32U) & mask;
    while (slots_[i].node != nullptr && slots_[i].node != node) i = (i + 1) & mask;
    return i;
  }

  void grow() {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(4 * slots_.size()))) {
      if (slot.node != nullptr) slots_[position_of(slot.node)] = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);  // a power of two, at most half full
  std::size_t count_ = 0;
};

}  // namespace episweep::expr
