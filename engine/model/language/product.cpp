#include "engine/model/language/product.hpp"

#include <algorithm>

#include "kernels/expr/operations.hpp"

namespace episweep::planning {
namespace {

struct Factor {
  Expr value;
  bool divides = false;
  bool is_grouped = false;
  bool is_head_count = false;  // it uses a grouped compartment or definition
  std::uint64_t loops = 0;     // a bit for each loop variable that it uses
};

void survey(const Syntax& syntax, const Names& names, const Scope& scope, Factor& factor) {
  if (syntax.kind != Syntax::Kind::name) {
    for (const Syntax& operand : syntax.operands) survey(operand, names, scope, factor);
    return;
  }
  const Family* family = names.find(syntax.name);
  if (family == nullptr || family->shape.empty()) return;
  factor.is_grouped = true;
  factor.is_head_count = factor.is_head_count || family->kind != Family::Kind::parameter;
  for (const Syntax& index : syntax.operands) {
    if (const Scope::Binding* loop = scope.binding_of(index)) {
      factor.loops |= std::uint64_t{1} << std::min<std::size_t>(loop - scope.loops.data(), 63);
    }
  }
}

// Turns `C[a, b] * I[b] / N[b]` into `C[a, b] * (I[b] / N[b])`: the rows then share one division
// for each column.
void pair_with_head_counts(Factor& divisor, std::vector<Factor>& factors) {
  std::optional<Expr> numerator;
  for (Factor& factor : factors) {
    if (factor.divides || !factor.is_head_count || (factor.loops & ~divisor.loops) != 0) continue;
    numerator = numerator.value_or(1) * factor.value;
    factor = {.value = 1};
  }
  if (!numerator) return;
  divisor = {
      .value = share(*numerator, divisor.value), .is_head_count = true, .loops = divisor.loops};
}

// `count * value`, with `count` moved above the line of a grouped division in `value`, if any.
std::optional<Expr> with_numerator(Expr count, Expr value, int depth = 4) {
  if (value.is(expr::Op::share)) return share(count * value.operand(0), value.operand(1));
  if (depth == 0 || !value.is(expr::Op::multiply)) return {};
  for (const std::size_t side : {0, 1}) {
    if (const auto moved = with_numerator(count, value.operand(side), depth - 1)) {
      return *moved * value.operand(1 - side);
    }
  }
  return {};
}

// In `S[a] * force[a]` the division by `N[a]` may be hidden in the definition.
void pair_with_hidden_division(Factor& compartment, std::vector<Factor>& factors) {
  for (Factor& factor : factors) {
    if (factor.divides || !factor.is_head_count || factor.loops != compartment.loops) continue;
    if (const auto moved = with_numerator(compartment.value, factor.value)) {
      factor.value = *moved;
      compartment = {.value = 1};
      return;
    }
  }
}

bool is_grouped_compartment(const Factor& factor) {
  return !factor.divides && factor.is_head_count && factor.value.is(expr::Op::variable);
}

bool is_grouped_divisor(const Factor& factor) {
  return factor.divides && factor.is_grouped;
}

}  // namespace

Expr product_of(const Syntax& chain, const Exprs& factors, const Names& names, const Scope& scope) {
  const bool may_share = !names.groups.groupings.empty();
  std::vector<Factor> parts(factors.size());
  for (std::size_t index = 0; index < parts.size(); ++index) {
    parts[index].value = factors[index];
    parts[index].divides = index > 0 && chain.operators[index - 1] == Operator::divide;
    if (may_share) survey(chain.operands[index], names, scope, parts[index]);
  }
  for (Factor& part : parts) {
    if (is_grouped_divisor(part)) pair_with_head_counts(part, parts);
  }
  for (Factor& part : parts) {
    if (is_grouped_compartment(part)) pair_with_hidden_division(part, parts);
  }

  Expr product = 1;
  for (const Factor& part : parts) {
    if (is_grouped_divisor(part)) continue;
    product = part.divides ? product / part.value : product * part.value;
  }
  for (const Factor& part : parts) {
    if (is_grouped_divisor(part)) product = share(product, part.value);
  }
  return product;
}

}  // namespace episweep::planning
