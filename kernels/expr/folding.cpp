// Simplifies each expression as it is built.
#include <algorithm>
#include <cmath>
#include <optional>

#include "kernels/expr/operations.hpp"
#include "kernels/expr/scalar.hpp"

namespace episweep::expr {
namespace {

using Folded = std::optional<Expr>;

Folded fold_sum(Expr a, Expr b) {
  if (a.is(0)) return b;
  if (b.is(0)) return a;
  if (b.is(Op::negate)) return a - b.operand(0);
  if (a.is(Op::negate)) return b - a.operand(0);
  return {};
}

Folded fold_difference(Expr a, Expr b) {
  if (b.is(0)) return a;
  if (a.is(0)) return -b;
  if (a.same_as(b)) return 0;
  if (b.is(Op::negate)) return a + b.operand(0);
  return {};
}

// Signs move outwards, where a sum absorbs them.
Folded fold_product(Expr a, Expr b) {
  if (a.is(0) || b.is(0)) return 0;
  if (a.is(1)) return b;
  if (b.is(1)) return a;
  if (a.is(-1)) return -b;
  if (b.is(-1)) return -a;
  if (a.is(Op::negate)) return -(a.operand(0) * b);
  if (b.is(Op::negate)) return -(a * b.operand(0));
  return {};
}

Folded fold_quotient(Op op, Expr a, Expr b) {
  if (a.is(0)) return 0;
  if (b.is(1)) return a;
  if (op == Op::share && b.is_constant() && !b.is(0)) return a / b;
  return {};
}

Expr whole_power(Expr base, int exponent) {
  Expr result = 1;
  for (; exponent > 0; exponent /= 2, base = base * base) {
    if (exponent % 2 == 1) result = result * base;
  }
  return result;
}

Folded fold_power(Expr base, Expr exponent) {
  if (!exponent.is_constant()) return {};
  const double n = exponent.constant();
  if (n == 0.5) return sqrt(base);
  if (n != std::floor(n) || std::abs(n) > 64) return {};
  const Expr power = whole_power(base, static_cast<int>(std::abs(n)));
  return n < 0 ? 1 / power : power;
}

// Keeps the logarithm of an exponential exact where the exponential itself would underflow.
Folded fold_logarithm(Expr a) {
  if (a.is(Op::exp)) return a.operand(0);
  if (!a.is(Op::multiply)) return {};
  if (a.operand(0).is(Op::exp)) return log(a.operand(0)) + log(a.operand(1));
  if (a.operand(1).is(Op::exp)) return log(a.operand(1)) + log(a.operand(0));
  return {};
}

Folded fold_selection(Expr condition, Expr if_true, Expr if_false) {
  if (condition.is_constant()) return condition.is(0) ? if_false : if_true;
  if (if_true.same_as(if_false)) return if_true;
  // A negated condition swaps the branches.
  if (condition.is(Op::equal) && condition.operand(1).is(0)) {
    return select(condition.operand(0), if_false, if_true);
  }
  return {};
}

Folded fold(Op op, std::span<const Expr> x) {
  switch (op) {
    case Op::add: return fold_sum(x[0], x[1]);
    case Op::subtract: return fold_difference(x[0], x[1]);
    case Op::multiply: return fold_product(x[0], x[1]);
    case Op::divide:
    case Op::share: return fold_quotient(op, x[0], x[1]);
    case Op::negate: return x[0].is(Op::negate) ? Folded(x[0].operand(0)) : Folded();
    case Op::abs: return x[0].is(Op::negate) ? Folded(abs(x[0].operand(0))) : Folded();
    case Op::min:
    case Op::max: return x[0].same_as(x[1]) ? Folded(x[0]) : Folded();
    case Op::pow: return fold_power(x[0], x[1]);
    case Op::log: return fold_logarithm(x[0]);
    case Op::select: return fold_selection(x[0], x[1], x[2]);
    default: return {};
  }
}

bool comes_before(Expr a, Expr b) {
  return !b.is_constant() && (a.is_constant() || a.node()->id < b.node()->id);
}

}  // namespace

Expr apply(Op op, std::span<const Expr> operands, const Array* array) {
  const auto node = std::ranges::find_if_not(operands, &Expr::is_constant);
  if (node == operands.end()) {
    std::array<double, 3> values{};
    std::ranges::transform(operands, values.begin(), &Expr::constant);
    return compute(op, values, array);
  }
  if (const Folded folded = fold(op, operands)) return *folded;

  Graph& graph = *node->node()->graph;
  if ((op == Op::add || op == Op::multiply) && comes_before(operands[1], operands[0])) {
    return graph.intern(op, std::array{operands[1], operands[0]}, array);
  }
  return graph.intern(op, operands, array);
}

}  // namespace episweep::expr
