// Scalar expressions as a shared graph. Building an expression folds constants and trivial
// identities, and equal subexpressions become one node.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace episweep::expr {

enum class Op : std::uint8_t {
  variable,
  add,
  subtract,
  multiply,
  divide,
  share,
  negate,
  abs,
  min,
  max,
  sqrt,
  floor,
  less,
  less_equal,
  equal,
  select,
  exp,
  log,
  pow,
  sin,
  cos,
  tanh,
  erf,
  erfc,
  search,
  entry,
  bits_to_fraction,
  fraction_to_bits,
};

struct Node;
class Graph;

/// A constant, or a node of a graph that must outlive it. Cheap to copy.
class Expr {
 public:
  Expr() = default;
  Expr(double constant) : constant_(constant) {}  // NOLINT(google-explicit-constructor)
  explicit Expr(const Node& node) : node_(&node) {}

  bool is_constant() const { return node_ == nullptr; }
  bool is(double value) const { return is_constant() && constant_ == value; }
  bool is(Op op) const;
  /// The same node, or constants with the same bits.
  bool same_as(Expr other) const;

  double constant() const { return constant_; }
  /// Null for a constant.
  const Node* node() const { return node_; }
  Expr operand(std::size_t index) const;

 private:
  const Node* node_ = nullptr;
  double constant_ = 0;
};

using Exprs = std::vector<Expr>;
/// Numbers that `search` and `entry` read, kept by the graph.
using Array = std::vector<double>;

struct Node {
  Graph* graph = nullptr;
  std::uint32_t id = 0;  // rises with creation, so operands come before their users
  Op op = Op::variable;
  std::uint8_t arity = 0;
  std::array<Expr, 3> operands{};
  const Array* array = nullptr;

  std::span<const Expr> inputs() const { return {operands.data(), arity}; }
};

/// Owns nodes. They never change once made, and making them is thread-safe.
class Graph {
 public:
  Graph();
  ~Graph();
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;

  /// A new unknown, distinct from every other.
  Expr variable();
  const Array& keep(Array values);
  /// The one node with this content, without any folding.
  Expr intern(Op op, std::span<const Expr> operands, const Array* array);

 private:
  struct Storage;
  std::unique_ptr<Storage> storage_;
};

inline bool Expr::is(Op op) const {
  return node_ != nullptr && node_->op == op;
}
inline Expr Expr::operand(std::size_t index) const {
  return node_->operands[index];
}

}  // namespace episweep::expr
