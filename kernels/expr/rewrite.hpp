// Passes over expressions. None recurses, so depth is limited by memory alone.
#pragma once

#include <functional>
#include <unordered_map>

#include "kernels/expr/node_map.hpp"

namespace episweep::expr {

/// Every node that `roots` use, once, operands first and close to their first user.
std::vector<const Node*> nodes_under(std::span<const Expr> roots);
/// How many times each of `nodes`, which are those under `roots`, is an operand or a root.
NodeMap<int> count_uses(std::span<const Expr> roots, const std::vector<const Node*>& nodes);

/// Rebuilds `roots` bottom-up. `rule` gets each node with its operands already rebuilt.
using Rule = std::function<Expr(const Node& node, std::span<const Expr> operands)>;
Exprs rewrite(std::span<const Expr> roots, const Rule& rule);
/// The rule that changes nothing but the operands.
Expr rebuild(const Node& node, std::span<const Expr> operands);

/// Replaces nodes, usually variables, all at once.
class Substitution {
 public:
  Substitution& set(Expr node, Expr replacement);
  Substitution& set(std::span<const Expr> nodes, std::span<const Expr> replacements);

  Exprs operator()(std::span<const Expr> roots) const;
  Expr operator()(Expr root) const;

 private:
  NodeMap<Expr> replacements_;
};

/// Answers whether expressions use any of some nodes, remembering what it has seen.
class Dependence {
 public:
  explicit Dependence(std::span<const Expr> sources);
  bool operator()(Expr expression);

 private:
  NodeMap<bool> known_;
};

bool depends_on(Expr expression, Expr source);

}  // namespace episweep::expr
