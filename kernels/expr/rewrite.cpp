#include "kernels/expr/rewrite.hpp"

#include <algorithm>

#include "kernels/expr/operations.hpp"

namespace episweep::expr {
namespace {

// Depth first. `visit` must make `is_done` true of its node.
template <class IsDone, class Visit>
void walk(Expr root, IsDone is_done, Visit visit) {
  const auto is_pending = [&](Expr e) { return !e.is_constant() && !is_done(e.node()); };
  if (!is_pending(root)) return;
  std::vector<const Node*> path{root.node()};
  while (!path.empty()) {
    const auto operands = path.back()->inputs();
    if (const auto next = std::ranges::find_if(operands, is_pending); next != operands.end()) {
      path.push_back(next->node());
    } else {
      visit(path.back());
      path.pop_back();
    }
  }
}

}  // namespace

std::vector<const Node*> nodes_under(std::span<const Expr> roots) {
  std::vector<const Node*> order;
  NodeMap<bool> seen;
  for (const Expr root : roots) {
    walk(
        root, [&](const Node* node) { return seen.contains(node); },
        [&](const Node* node) {
          seen[node] = true;
          order.push_back(node);
        });
  }
  return order;
}

NodeMap<int> count_uses(std::span<const Expr> roots, const std::vector<const Node*>& nodes) {
  NodeMap<int> uses;
  const auto count = [&](Expr e) {
    if (!e.is_constant()) ++uses[e.node()];
  };
  std::ranges::for_each(roots, count);
  for (const Node* node : nodes) std::ranges::for_each(node->inputs(), count);
  return uses;
}

Exprs rewrite(std::span<const Expr> roots, const Rule& rule) {
  NodeMap<Expr> rebuilt;
  const auto result_for = [&](Expr e) { return e.is_constant() ? e : rebuilt.at(e.node()); };
  Exprs results;
  for (const Expr root : roots) {
    walk(
        root, [&](const Node* node) { return rebuilt.contains(node); },
        [&](const Node* node) {
          std::array<Expr, 3> operands;
          std::ranges::transform(node->inputs(), operands.begin(), result_for);
          rebuilt[node] = rule(*node, {operands.data(), node->arity});
        });
    results.push_back(result_for(root));
  }
  return results;
}

Expr rebuild(const Node& node, std::span<const Expr> operands) {
  if (std::ranges::equal(node.inputs(), operands, &Expr::same_as)) return Expr(node);
  return apply(node.op, operands, node.array);
}

Substitution& Substitution::set(Expr node, Expr replacement) {
  if (!node.is_constant()) replacements_[node.node()] = replacement;
  return *this;
}

Substitution& Substitution::set(std::span<const Expr> nodes, std::span<const Expr> replacements) {
  for (std::size_t i = 0; i < nodes.size(); ++i) set(nodes[i], replacements[i]);
  return *this;
}

Exprs Substitution::operator()(std::span<const Expr> roots) const {
  return rewrite(roots, [&](const Node& node, std::span<const Expr> operands) {
    const Expr* found = replacements_.find(&node);
    return found != nullptr ? *found : rebuild(node, operands);
  });
}

Expr Substitution::operator()(Expr root) const {
  return (*this)({&root, 1}).front();
}

Dependence::Dependence(std::span<const Expr> sources) {
  for (const Expr source : sources) {
    if (!source.is_constant()) known_[source.node()] = true;
  }
}

bool Dependence::operator()(Expr expression) {
  const auto depends = [&](Expr e) { return !e.is_constant() && known_.at(e.node()); };
  walk(
      expression, [&](const Node* node) { return known_.contains(node); },
      [&](const Node* node) { known_[node] = std::ranges::any_of(node->inputs(), depends); });
  return depends(expression);
}

bool depends_on(Expr expression, Expr source) {
  return Dependence({&source, 1})(expression);
}

}  // namespace episweep::expr
