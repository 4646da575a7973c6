#include "engine/reproduction/per_carrier.hpp"

#include <algorithm>

#include "engine/equilibria/dynamics.hpp"
#include "kernels/expr/derivative.hpp"
#include "kernels/expr/magnitude.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

using expr::Node;
using expr::Op;

// Gives each node a part that is linear in `heads`, which stand for the carriers.
class LinearPart {
 public:
  LinearPart(std::span<const Expr> carriers, std::span<const Expr> heads) {
    for (std::size_t j = 0; j < carriers.size(); ++j) {
      heads_.emplace(carriers[j].node(), heads[j]);
      without_carriers_.emplace(carriers[j].node(), 0);
    }
    heads_as_carriers_.set(heads, carriers);
    at_outset_.set(carriers, Exprs(carriers.size(), 0));
  }

  Expr operator()(const Node& node, std::span<const Expr> rebuilt) {
    if (const auto head = heads_.find(&node); head != heads_.end()) return head->second;
    Exprs parts;
    Exprs bare;
    for (std::size_t k = 0; k < node.arity; ++k) {
      parts.push_back(node.operands[k].is_constant() ? 0 : rebuilt[k]);
      bare.push_back(without_carriers(node.operands[k]));
    }
    without_carriers_.emplace(&node, rebuild(node, bare));
    if (std::ranges::all_of(parts, [](Expr part) { return part.is(0); })) return 0;

    const auto [a, b, c] = node.operands;
    const bool is_quotient = node.op == Op::divide || node.op == Op::share;
    if (node.op == Op::select) {
      const Expr chosen = select(a, parts[1], parts[2]);
      return bare[0].same_as(a) ? chosen : past_corner(Expr(node), chosen);
    }
    if (node.op == Op::negate) return -parts[0];
    if (node.op == Op::multiply && bare[0].is(0)) return parts[0] * b;
    if (node.op == Op::multiply && bare[1].is(0)) return a * parts[1];
    if (is_quotient && bare[0].is(0)) return rebuild(node, std::array{parts[0], b});
    const Expr tangent = tangent_of(node, parts);
    if (node.op == Op::min || node.op == Op::max) return past_corner(Expr(node), tangent);
    const bool is_sum = node.op == Op::add || node.op == Op::subtract;
    const bool bends = !(is_sum && bare[0].is(0)) && without_carriers(Expr(node)).is(0);
    return bends ? tangent * secant_ratio(Expr(node), tangent) : tangent;
  }

 private:
  Expr without_carriers(Expr e) const {
    return e.is_constant() ? e : without_carriers_.at(e.node());
  }

  static Expr tangent_of(const Node& node, const Exprs& parts) {
    Exprs operands;
    for (const Expr operand : node.inputs()) {
      operands.push_back(operand.is_constant() ? operand : node.graph->variable());
    }
    const Expr alone = apply(node.op, operands, node.array);
    expr::Substitution in_place;
    for (std::size_t k = 0; k < node.arity; ++k) {
      if (!operands[k].is_constant()) in_place.set(operands[k], node.operands[k]);
    }
    Expr tangent = 0;
    for (std::size_t k = 0; k < node.arity; ++k) {
      if (!parts[k].is(0)) tangent += in_place(derivative(alone, operands[k])) * parts[k];
    }
    return tangent;
  }

  // Makes the parts of something like `1 - exp(-force)` add up to it, unless it is all rounding.
  Expr secant_ratio(Expr value, Expr tangent) const {
    const Expr rounding = expr::magnitudes({&value, 1}).front();
    const Expr straight = heads_as_carriers_(tangent);
    return select(both(abs(value) > 1e-8 * rounding, straight), value / straight, 1);
  }

  // Beyond a capacity, as in `min(I, beds)`, the slope no longer accounts for the value. The rest
  // goes to the carriers that caused it at the outset or, if none did, that cause it now.
  Expr past_corner(Expr value, Expr tangent) const {
    const Expr rest = value - without_carriers(value) - heads_as_carriers_(tangent);
    const Expr early = at_outset_(tangent);
    const Expr causes = select(abs(heads_as_carriers_(early)) > 0, early, tangent);
    const Expr total = heads_as_carriers_(causes);
    const Expr counts = both(abs(rest) > 1e-8 * abs(value), abs(total) > 0);
    return tangent + select(counts, causes * (rest / total), 0);
  }

  std::unordered_map<const Node*, Expr> heads_;
  std::unordered_map<const Node*, Expr> without_carriers_;
  expr::Substitution heads_as_carriers_;
  expr::Substitution at_outset_;
};

}  // namespace

Exprs per_carrier(std::span<const Expr> amounts, std::span<const Expr> carriers) {
  Exprs heads;
  for (const Expr carrier : carriers) heads.push_back(carrier.node()->graph->variable());
  return expr::jacobian(expr::rewrite(amounts, LinearPart(carriers, heads)), heads);
}

}  // namespace episweep
