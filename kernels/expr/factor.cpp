#include "kernels/expr/factor.hpp"

#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep::expr {
namespace {

using Quotient = std::optional<Expr>;

Quotient quotient_of(const Node& node, Quotient qa, Quotient qb, Quotient qc) {
  const auto [a, b, c] = node.operands;
  switch (node.op) {
    case Op::add:
    case Op::subtract: return qa && qb ? Quotient(rebuild(node, std::array{*qa, *qb})) : Quotient();
    case Op::negate: return qa ? Quotient(-*qa) : Quotient();
    case Op::multiply: return qa ? Quotient(*qa * b) : qb ? Quotient(a * *qb) : Quotient();
    // A factor in the divisor as well would cancel.
    case Op::divide:
    case Op::share: return qa && !qb ? Quotient(rebuild(node, std::array{*qa, b})) : Quotient();
    case Op::select: return qb && qc ? Quotient(select(a, *qb, *qc)) : Quotient();
    default: return {};
  }
}

}  // namespace

std::vector<std::optional<Expr>> factor_out(std::span<const Expr> roots, Expr factor) {
  NodeMap<Expr> quotients;
  if (!factor.is_constant()) quotients[factor.node()] = 1;
  const auto known = [&](Expr e) -> Quotient {
    if (e.is(0)) return 0;
    const Expr* found = quotients.find(e.node());
    return found == nullptr ? Quotient() : *found;
  };
  for (const Node* node : nodes_under(roots)) {
    if (node == factor.node()) continue;
    const auto [a, b, c] = node->operands;
    if (const Quotient quotient = quotient_of(*node, known(a), known(b), known(c))) {
      quotients[node] = *quotient;
    }
  }
  std::vector<Quotient> results;
  for (const Expr root : roots) results.push_back(known(root));
  return results;
}

std::optional<Expr> factor_out(Expr root, Expr factor) {
  return factor_out({&root, 1}, factor).front();
}

}  // namespace episweep::expr
