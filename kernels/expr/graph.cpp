#include "kernels/expr/graph.hpp"

#include <algorithm>
#include <bit>
#include <deque>
#include <mutex>
#include <unordered_set>

namespace episweep::expr {
namespace {

struct NodeHash {
  std::size_t operator()(const Node* node) const {
    auto hash = static_cast<std::uint64_t>(node->op);
    for (const Expr operand : node->inputs()) {
      hash ^= operand.is_constant() ? std::bit_cast<std::uint64_t>(operand.constant())
                                    : operand.node()->id;
      hash = std::rotl(hash * 0x9e3779b97f4a7c15U, 29);
    }
    return hash;
  }
};

struct SameContent {
  bool operator()(const Node* a, const Node* b) const {
    return a->op == b->op && a->array == b->array &&
           std::ranges::equal(a->inputs(), b->inputs(), &Expr::same_as);
  }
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
  std::unordered_set<const Node*, NodeHash, SameContent> index;

  const Node& add(Node node) {
    node.id = static_cast<std::uint32_t>(nodes.size());
    return nodes.emplace_back(node);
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
  if (const auto found = storage_->index.find(&wanted); found != storage_->index.end()) {
    return Expr(**found);
  }
  const Node& node = storage_->add(wanted);
  storage_->index.insert(&node);
  return Expr(node);
}

}  // namespace episweep::expr
