// The translator's functions, sums, tables and flows.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/diagnostics/spelling.hpp"
#include "engine/model/language/functions.hpp"
#include "engine/model/language/measures.hpp"
#include "engine/model/language/translator.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep::planning {
namespace {

std::string arrow_text(const Syntax& source, const Syntax& target) {
  return fmt::format("{}{}->{}{}", source.name, source.name.empty() ? "" : " ",
                     target.name.empty() ? "" : " ", target.name);
}

Exprs table_column(Translator& translate, const std::vector<Syntax>& cells) {
  Exprs column;
  for (const Syntax& cell : cells) {
    const Expr value = column.emplace_back(translate(cell, {.where = "a table"}));
    if (!std::isfinite(value.constant())) {
      throw InputError(cell.place, "this entry is not a finite number", "check its formula");
    }
  }
  return column;
}

void require_ascending(const Exprs& x, const Study::Table& table) {
  for (std::size_t knot = 1; knot < x.size(); ++knot) {
    // Entries that follow parameters may meet: a ramp of no length is a step.
    const bool are_numbers = table.x[knot].kind == Syntax::Kind::number &&
                             table.x[knot - 1].kind == Syntax::Kind::number;
    if ((are_numbers ? x[knot] <= x[knot - 1] : x[knot] < x[knot - 1]).is(1)) {
      throw InputError(table.x[knot].place,
                       fmt::format("the `x` of a table must rise, but {} follows {}",
                                   x[knot].constant(), x[knot - 1].constant()),
                       R"(put them in order; for steps, use between = "hold")");
    }
  }
}

}  // namespace

Expr Translator::call(const Syntax& call, const Scope& scope) {
  const auto arguments = [&](std::string_view usage, bool takes_more = false) {
    Exprs values;
    for (const Syntax* argument : arguments_of(call, usage, takes_more)) {
      values.push_back((*this)(*argument, scope));
    }
    return values;
  };
  if (const Function* function = find_function(call.name)) {
    return function->apply(arguments(function->usage, function->takes_more));
  }
  if (call.name == "sum") return sum_of_elements(*arguments_of(call, "sum(x)")[0], scope);
  if (call.name == "during") {
    require_reach(Reach::time, call, scope);
    const Exprs ends = arguments("during(from, to)");
    return both(ends[0] <= model_.time, model_.time < ends[1]);
  }
  if (const Curve* curve = table(call.name)) return (*curve)(arguments(call.name + "(t)")[0]);
  if (scope.measure == nullptr || find_measure(call.name) == nullptr) refuse_call(call, scope);
  return (*scope.measure)(call, scope);
}

Expr Translator::sum_over_loops(const Syntax& sum, const Scope& scope) {
  const Groups& groups = names_.groups;
  const Shape shape = groups.shape_of(sum.loops);
  Expr total = 0;
  for (std::size_t index = 0; index < groups.size_of(shape, sum.place); ++index) {
    total += (*this)(sum.operands[0], scope.in_loops(sum.loops, groups.members_of(shape, index)));
  }
  return total;
}

Expr Translator::sum_of_elements(const Syntax& summand, const Scope& scope) {
  const Shape shape = shape_of(names_, summand);
  Expr total = 0;
  for (std::size_t index = 0; index < names_.groups.size_of(shape, summand.place); ++index) {
    total += (*this)(summand, scope.at_element(names_.groups, shape, index));
  }
  if (shape.empty()) {
    throw InputError(
        summand.place, "`sum` adds up groups, and this has none left to add",
        "write `sum(I)` or `sum(I[b] for b in age)`; a sum over time is `integral(I)`");
  }
  return total;
}

const Curve* Translator::table(const std::string& name) {
  if (const auto known = curves_.find(name); known != curves_.end()) return &known->second;
  const auto table = std::ranges::find_if(
      tables_, [&](const Study::Table& candidate) { return candidate.name.text == name; });
  if (table == tables_.end()) return nullptr;
  Exprs x = table_column(*this, table->x);
  require_ascending(x, *table);
  Curve curve(*model_.graph, std::move(x), table_column(*this, table->y), table->between);
  return &curves_.emplace(name, std::move(curve)).first->second;
}

void Translator::add_flow(const Statement& statement, const Ends& ends, Family& amounts,
                          std::size_t element) {
  flows_[ends].emplace_back(&amounts, element);
  if (element == 0) arrows_.push_back(arrow_text(statement.source, statement.target));
}

Ends Translator::ends_of(const Syntax& source, const Syntax& target, const Scope& scope) const {
  const auto state = [&](const Syntax& end) -> std::optional<std::size_t> {
    if (end.kind == Syntax::Kind::nowhere) return {};
    const Family& family = names_.require(Family::Kind::state, word_of(end));
    return family.first_state + element_of(names_, family, end, scope);
  };
  return {state(source), state(target)};
}

void Translator::require_flow(const Syntax& source, const Syntax& target,
                              const Place& place) const {
  const std::string arrow = arrow_text(source, target);
  if (std::ranges::find(arrows_, arrow) != arrows_.end()) return;
  throw InputError(
      place, fmt::format("the model has no flow `{}`", arrow),
      arrows_.empty() ? "it has no flows at all" : "its flows are " + quoted_list(arrows_));
}

Expr Translator::flow(const Syntax& flow, const Scope& scope) {
  require_reach(Reach::states, flow, scope);
  const auto found = flows_.find(ends_of(flow.operands[0], flow.operands[1], scope));
  if (found == flows_.end()) {
    require_flow(flow.operands[0], flow.operands[1], flow.place);
    return 0;
  }
  Expr total = 0;
  for (const auto& [amounts, element] : found->second) {
    total += names_.value(*amounts, element, flow.place);
  }
  return total;
}

void Translator::refuse_call(const Syntax& call, const Scope& scope) const {
  if (find_measure(call.name) != nullptr) {
    throw InputError(call.place, fmt::format("`{}` cannot be used in {}", call.name, scope.where),
                     "it is known only once the point is solved: use it in [outputs], outside "
                     "any other such function, as in `peak(I) / initial(N)`");
  }
  std::vector<std::string> known;
  if (scope.measure != nullptr) {
    for (const Signature& signature : measures()) known.emplace_back(signature.name);
  }
  for (const Study::Table& table : tables_) known.push_back(table.name.text);
  for (const Function& function : functions()) known.emplace_back(function.name);
  known.insert(known.end(), {"sum", "during", "flow"});

  std::string cure = spelling_hint(call.name, known);
  if (call.name == "ln") cure = "the natural logarithm is `log`";
  if (call.name == "pow") cure = "write a power as `a^b`";
  if (call.name == "ifelse") cure = "write `if(condition, then, otherwise)`";
  if (const Family* family = names_.find(call.name);
      family != nullptr && !nearest_name(call.name, known)) {
    cure = fmt::format("`{0}` is {1}: write it without brackets, or multiply with `{0} * (...)`",
                       call.name, family->kind_name());
  }
  throw InputError(call.place, fmt::format("there is no function `{}`", call.name), cure);
}

}  // namespace episweep::planning
