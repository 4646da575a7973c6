#include "kernels/expr/graph.hpp"

#include <algorithm>
#include <bit>
#include <deque>
#include <mutex>
#include <utility>

namespace episweep::expr {
namespace {

std::uint32_t hash_of(const Node& node) {
  auto hash = static_cast<std::uint64_t>(node.op);
  for (const Expr operand : node.inputs()) {
    hash ^= operand.is_constant() ? std::bit_cast<std::uint64_t>(operand.constant())
                                  : std::bit_cast<std::uintptr_t>(operand.node());
    hash = (hash ^ hash >> 32U) * 0x9e3779b97f4a7c15U;
  }
  return static_cast<std::uint32_t>(hash >> 32U);
}

bool have_same_content(const Node& a, const Node& b) {
  return a.op == b.op && a.array == b.array &&
         std::ranges::equal(a.inputs(), b.inputs(), &Expr::same_as);
}

// A place in the index of nodes by content, which is one array, at most half full.
struct IndexSlot {
  const Node* node = nullptr;
  std::uint32_t hash = 0;
};

}  // namespace

bool Expr::same_as(Expr other) const {
  return node_ == other.node_ &&
         std::bit_cast<std::uint64_t>(constant_) == std::bit_cast<std::uint64_t>(other.constant_);
}

struct Graph::Storage {
  std::mutex mutex;
  std::deque<Node> nodes;
  std::deque<Array> arrays;
  std::vector<IndexSlot> index = std::vector<IndexSlot>(1024);

  const Node& add(Node node) {
    node.id = static_cast<std::uint32_t>(nodes.size());
    return nodes.emplace_back(node);
  }

  IndexSlot& slot_for(const Node& node, std::uint32_t hash) {
    for (std::size_t i = hash;; ++i) {
      IndexSlot& slot = index[i & (index.size() - 1)];
      if (slot.node == nullptr || (slot.hash == hash && have_same_content(*slot.node, node)))
        return slot;
    }
  }

  void make_room() {
    while (2 * nodes.size() >= index.size()) {
      for (const IndexSlot& slot : std::exchange(index, std::vector<IndexSlot>(2 * index.size()))) {
        if (slot.node != nullptr) slot_for(*slot.node, slot.hash) = slot;
      }
    }
  }
};

Graph::Graph() : storage_(std::make_unique<Storage>()) {}
Graph::~Graph() = default;

Expr Graph::variable() {
  const std::scoped_lock lock(storage_->mutex);
  return Expr(storage_->add({.graph = this}));
}

const Array& Graph::keep(Array values) {
  const std::scoped_lock lock(storage_->mutex);
  return storage_->arrays.emplace_back(std::move(values));
}

Expr Graph::intern(Op op, std::span<const Expr> operands, const Array* array) {
  Node wanted{
      .graph = this, .op = op, .arity = static_cast<std::uint8_t>(operands.size()), .array = array};
  std::ranges::copy(operands, wanted.operands.begin());

  const std::scoped_lock lock(storage_->mutex);
  storage_->make_room();
  const std::uint32_t hash = hash_of(wanted);
  IndexSlot& slot = storage_->slot_for(wanted, hash);
  if (slot.node == nullptr) slot = {&storage_->add(wanted), hash};
  return Expr(*slot.node);
}

}  // namespace episweep::expr
