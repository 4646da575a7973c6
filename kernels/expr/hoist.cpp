#include "kernels/expr/hoist.hpp"

#include <algorithm>
#include <unordered_set>

#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep::expr {
namespace {

// Rewrites each product as one invariant coefficient times a varying core.
class Regrouping {
 public:
  Regrouping(std::span<const Expr> roots, Dependence& varies) : varies_(varies) {
    Exprs switched;
    const auto nodes = nodes_under(roots);
    uses_ = count_uses(roots, nodes);
    for (const Node* node : nodes) {
      if (is_switch(node->op)) switched.emplace_back(*node);
    }
    // `floor(t / 49)` must be 1 at t = 49, which a reciprocal would not give.
    for (const Node* node : nodes_under(switched)) exact_.insert(node);
  }

  Expr operator()(const Node& node, std::span<const Expr> operands) {
    const bool is_product =
        node.op == Op::multiply || node.op == Op::divide || node.op == Op::share;
    if (!is_product || exact_.contains(&node) || !varies_(Expr(node))) {
      return rebuild(node, operands);
    }
    const Product product = combine(node.op, split(node.operands[0], operands[0]),
                                    split(node.operands[1], operands[1]), operands[1]);
    // Opening a shared product would repeat its work for each user.
    if (uses_[&node] == 1 || !product.core.is(Op::multiply)) products_[&node] = product;
    return product.coefficient * product.core;
  }

 private:
  struct Product {
    Expr coefficient;
    Expr core;
  };

  static bool is_switch(Op op) {
    return op == Op::floor || op == Op::less || op == Op::less_equal || op == Op::equal ||
           op == Op::search;
  }

  static Product combine(Op op, Product a, Product b, Expr whole_b) {
    if (op == Op::multiply) return {a.coefficient * b.coefficient, a.core * b.core};
    if (op == Op::divide) return {a.coefficient / b.coefficient, a.core / b.core};
    return {a.coefficient, share(a.core, whole_b)};
  }

  Product split(Expr original, Expr rebuilt) {
    if (!varies_(original)) return {rebuilt, 1};
    const Product* found = products_.find(original.node());
    return found == nullptr ? Product{1, rebuilt} : *found;
  }

  Dependence& varies_;
  NodeMap<int> uses_;
  std::unordered_set<const Node*> exact_;
  NodeMap<Product> products_;
};

}  // namespace

Exprs hoist(std::span<const Expr> roots, std::span<const Expr> varying, Program& invariants) {
  Dependence varies(varying);
  const Exprs regrouped = rewrite(roots, Regrouping(roots, varies));

  Substitution extracted;
  std::unordered_set<const Node*> seen;
  const auto extract = [&](Expr e) {
    if (e.is_constant() || e.is(Op::variable) || varies(e) || !seen.insert(e.node()).second) return;
    invariants.set(e.node()->graph->variable(), e);
    extracted.set(e, invariants.targets.back());
  };
  std::ranges::for_each(regrouped, extract);
  for (const Node* node : nodes_under(regrouped)) {
    if (varies(Expr(*node))) std::ranges::for_each(node->inputs(), extract);
  }
  return extracted(regrouped);
}

}  // namespace episweep::expr
