// Operators and names.
#include "engine/model/language/translator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "engine/diagnostics/limits.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "engine/model/language/measures.hpp"
#include "engine/model/language/product.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep::planning {
namespace {

Expr operate(Operator op, Expr a, Expr b) {
  switch (op) {
    case Operator::add: return a + b;
    case Operator::subtract: return a - b;
    case Operator::multiply: return a * b;
    case Operator::divide: return a / b;
    case Operator::power: return pow(a, b);
    case Operator::logical_and: return both(a, b);
    case Operator::logical_or: return either(a, b);
    case Operator::less: return a < b;
    case Operator::less_equal: return a <= b;
    case Operator::greater: return a > b;
    case Operator::greater_equal: return a >= b;
    case Operator::equal: return equal(a, b);
    case Operator::not_equal: break;
  }
  return !equal(a, b);
}

bool scales(Operator op) {
  return op == Operator::multiply || op == Operator::divide;
}

// `a == b` and `a < "old"` compare positions in a grouping. Empty for any other comparison.
Exprs compared_groups(const Syntax& comparison, const Groups& groups, const Scope& scope) {
  std::optional<std::size_t> grouping;
  for (const Syntax& operand : comparison.operands) {
    const Scope::Binding* loop = scope.binding_of(operand);
    if (loop == nullptr && operand.kind != Syntax::Kind::label) return {};
    if (loop == nullptr) continue;
    if (grouping && grouping != loop->member.grouping) return {};
    grouping = loop->member.grouping;
  }
  Exprs positions;
  if (!grouping) return positions;
  for (const Syntax& operand : comparison.operands) {
    const Scope::Binding* loop = scope.binding_of(operand);
    positions.emplace_back(static_cast<double>(
        loop != nullptr ? loop->member.position : groups.position_of(word_of(operand), *grouping)));
  }
  return positions;
}

}  // namespace

void require_reach(Reach needed, const Syntax& syntax, const Scope& scope) {
  if (needed <= scope.reach) return;
  const std::string_view text = text_at(syntax.place);
  if (scope.measure != nullptr) {
    throw InputError(syntax.place, fmt::format("`{}` changes with time", text),
                     fmt::format("say which value to record: `final({0})`, `peak({0})`, "
                                 "`series({0})` and so on",
                                 text));
  }
  throw InputError(syntax.place, fmt::format("`{}` cannot be used in {}", text, scope.where),
                   scope.has_since ? "use only parameters and `s`, the time since entry"
                   : scope.reach == Reach::time ? "use only parameters and `t`"
                                                : "use only numbers and names from [parameters]");
}

Translator::Translator(Names& names, const Model& model, const std::vector<Study::Table>& tables)
    : names_(names), model_(model), tables_(tables) {}

Expr Translator::operator()(const Syntax& syntax, const Scope& scope) {
  if (++terms_ > limits::expanded_terms) {
    throw InputError(syntax.place,
                     fmt::format("the study expands to more than {} terms", limits::expanded_terms),
                     "use fewer groups, or give a sum that repeats a definition of its own");
  }
  const Names::Descent descent(names_, syntax.place);
  switch (syntax.kind) {
    case Syntax::Kind::number: return syntax.number;
    case Syntax::Kind::name: return name(syntax, scope);
    case Syntax::Kind::call: return call(syntax, scope);
    case Syntax::Kind::sum: return sum_over_loops(syntax, scope);
    case Syntax::Kind::flow: return flow(syntax, scope);
    case Syntax::Kind::negation: return -(*this)(syntax.operands[0], scope);
    case Syntax::Kind::logical_not: return !(*this)(syntax.operands[0], scope);
    case Syntax::Kind::chain: return chain(syntax, scope);
    case Syntax::Kind::comparison: return comparison(syntax, scope);
    default:
      throw InputError(syntax.place, fmt::format("`{}` is not a number", text_at(syntax.place)),
                       R"(quotes are for a group's label, as in `I["child"]`)");
  }
}

Expr Translator::chain(const Syntax& chain, const Scope& scope) {
  Exprs operands;
  operands.reserve(chain.operands.size());
  for (const Syntax& operand : chain.operands) operands.push_back((*this)(operand, scope));
  if (std::ranges::all_of(chain.operators, scales))
    return product_of(chain, operands, names_, scope);
  Expr value = operands[0];
  for (std::size_t index = 1; index < operands.size(); ++index) {
    value = operate(chain.operators[index - 1], value, operands[index]);
  }
  return value;
}

Expr Translator::comparison(const Syntax& comparison, const Scope& scope) {
  Exprs operands = compared_groups(comparison, names_.groups, scope);
  if (operands.empty()) {
    for (const Syntax& operand : comparison.operands) operands.push_back((*this)(operand, scope));
  }
  Expr holds = 1;
  for (std::size_t index = 1; index < operands.size(); ++index) {
    holds =
        both(holds, operate(comparison.operators[index - 1], operands[index - 1], operands[index]));
  }
  return holds;
}

Expr Translator::name(const Syntax& reference, const Scope& scope) {
  if (scope.has_since && reference.name == "s" && reference.operands.empty()) return model_.since;
  Family* family = names_.find(reference.name);
  if (family == nullptr) return special_name(reference, scope);
  if (family->kind == Family::Kind::output && scope.measure == nullptr) {
    throw InputError(reference.place,
                     fmt::format("the output `{}` cannot be used in {}", family->name, scope.where),
                     "it is known only once the point is solved: use the model's own names");
  }
  if (family->kind == Family::Kind::state) require_reach(Reach::states, reference, scope);
  if (family->kind == Family::Kind::definition) require_reach(Reach::constants, reference, scope);

  const std::size_t element = element_of(names_, *family, reference, scope);
  if (family == scope.overridden) return (*scope.otherwise)(element);
  family->is_read = true;
  const Expr value = names_.value(*family, element, reference.place);
  if (family->kind == Family::Kind::definition && scope.reach != Reach::states) {
    require_reach(reach_of(value), reference, scope);
  }
  return value;
}

Expr Translator::special_name(const Syntax& reference, const Scope& scope) const {
  if (!reference.operands.empty()) refuse_name(reference, scope);
  if (reference.name == "pi") return std::numbers::pi;
  if (reference.name == "t") {
    require_reach(Reach::time, reference, scope);
    return model_.time;
  }
  if (reference.name != "reff") refuse_name(reference, scope);
  if (scope.measure != nullptr) require_reach(Reach::states, reference, scope);
  if (scope.has_reff) return model_.reff;
  throw InputError(reference.place, fmt::format("`reff` cannot be used in {}", scope.where),
                   "it belongs in an output of the trajectory, such as `series(reff)`");
}

Reach Translator::reach_of(Expr value) {
  if (!uses_time_ || !uses_states_) {
    Exprs moving = model_.state_symbols();
    for (const Waning& waning : model_.wanings) moving.push_back(waning.departures);
    uses_states_.emplace(moving);
    uses_time_.emplace(Exprs{model_.time});
  }
  if ((*uses_states_)(value)) return Reach::states;
  return (*uses_time_)(value) ? Reach::time : Reach::constants;
}

void Translator::refuse_name(const Syntax& reference, const Scope& scope) const {
  using Kind = Family::Kind;
  const std::string& name = reference.name;
  if (scope.binding_of(reference) != nullptr) {
    throw InputError(reference.place, fmt::format("`{}` stands for a group, not a number", name),
                     fmt::format("use it as an index, as in `size[{}]`", name));
  }
  std::vector<std::string> known =
      scope.reach == Reach::parameters
          ? names_.names_of({Kind::parameter})
          : names_.names_of({Kind::parameter, Kind::state, Kind::definition});
  if (scope.has_reff) known.emplace_back("reff");
  std::string cure = "give it a value under [parameters]";
  if (std::ranges::any_of(tables_,
                          [&](const Study::Table& table) { return table.name.text == name; })) {
    cure = fmt::format("a table is read like a function: `{}(t)`", name);
  } else if (scope.measure != nullptr && find_measure(name) != nullptr) {
    cure = fmt::format("it is a function: `{}`", name == "r0" ? "r0()" : find_measure(name)->usage);
  } else if (nearest_name(name, known)) {
    cure = spelling_hint(name, known);
  } else if (name == "time") {
    cure = "time is `t`";
  } else if (!known.empty()) {
    cure += "; " + spelling_hint(name, known);
  }
  throw InputError(reference.place, fmt::format("the name `{}` is not known", name), cure);
}

}  // namespace episweep::planning
