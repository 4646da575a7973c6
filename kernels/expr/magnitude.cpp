#include "kernels/expr/magnitude.hpp"

#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep::expr {

Exprs magnitudes(std::span<const Expr> expressions) {
  return rewrite(expressions, [](const Node& node, std::span<const Expr> sizes) {
    const auto size = [&](std::size_t i) {
      return sizes[i].is_constant() ? abs(sizes[i]) : sizes[i];
    };
    switch (node.op) {
      case Op::add:
      case Op::subtract: return size(0) + size(1);
      case Op::multiply: return size(0) * size(1);
      case Op::negate: return size(0);
      case Op::divide:
      case Op::share: return share(size(0), abs(node.operands[1]));
      default: return abs(Expr(node));
    }
  });
}

}  // namespace episweep::expr
