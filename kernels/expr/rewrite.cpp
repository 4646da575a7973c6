#include "kernels/expr/rewrite.hpp"

#include <algorithm>
#include <unordered_set>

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
  std::unordered_set<const Node*> seen;
  for (const Expr root : roots) {
    walk(
        root, [&](const Node* node) { return seen.contains(node); },
        [&](const Node* node) {
          seen.insert(node);
          order.push_back(node);
        });
  }
  return order;
}

Exprs rewrite(std::span<const Expr> roots, const Rule& rule) {
  std::unordered_map<const Node*, Expr> rebuilt;
  const auto result_for = [&](Expr e) { return e.is_constant() ? e : rebuilt.at(e.node()); };
  Exprs results;
  for (const Expr root : roots) {
    walk(
        root, [&](const Node* node) { return rebuilt.contains(node); },
        [&](const Node* node) {
          std::array<Expr, 3> operands;
          std::ranges::transform(node->inputs(), operands.begin(), result_for);
          rebuilt.emplace(node, rule(*node, {operands.data(), node->arity}));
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
  replacements_[node.node()] = replacement;
  return *this;
}

Substitution& Substitution::set(std::span<const Expr> nodes, std::span<const Expr> replacements) {
  for (std::size_t i = 0; i < nodes.size(); ++i) set(nodes[i], replacements[i]);
  return *this;
}

Exprs Substitution::operator()(std::span<const Expr> roots) const {
  return rewrite(roots, [&](const Node& node, std::span<const Expr> operands) {
    const auto found = replacements_.find(&node);
    return found != replacements_.end() ? found->second : rebuild(node, operands);
  });
}

Expr Substitution::operator()(Expr root) const {
  return (*this)({&root, 1}).front();
}

Dependence::Dependence(std::span<const Expr> sources) {
  for (const Expr source : sources) known_[source.node()] = true;
}

bool Dependence::operator()(Expr expression) {
  const auto depends = [&](Expr e) { return !e.is_constant() && known_.at(e.node()); };
  walk(
      expression, [&](const Node* node) { return known_.contains(node); },
      [&](const Node* node) {
        known_.emplace(node, std::ranges::any_of(node->inputs(), depends));
      });
  return depends(expression);
}

bool depends_on(Expr expression, Expr source) {
  return Dependence({&source, 1})(expression);
}

}  // namespace episweep::expr
