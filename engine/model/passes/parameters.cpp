// Each parameter as an expression of the inputs. A value comes from [parameters], then the fit,
// then the sweep or sample, then the scenario.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/model/passes/settings.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep::planning {
namespace {

void fix_parameter(Draft& draft, const std::string& name, Expr value) {
  Family& family = draft.names.require(Family::Kind::parameter, {name, {}});
  draft.names.define(family, [value](std::size_t /*element*/) { return value; });
}

void apply_scenario(Draft& draft, const Study::Scenario& scenario) {
  for (const Assignment& assignment :
       assignments_of(draft.names, scenario.overrides, Family::Kind::parameter)) {
    Family& family = *assignment.family;
    draft.names.define(
        family, [&draft, assignment, otherwise = family.compute](std::size_t element) {
          if (assignment.settings[element] == nullptr) return otherwise(element);
          return assignment.value(
              draft, element,
              {.where = "a scenario", .overridden = assignment.family, .otherwise = &otherwise});
        });
  }
}

std::vector<Family*> parameter_families(Names& names) {
  std::vector<Family*> families;
  for (Family& family : names.families) {
    if (family.kind == Family::Kind::parameter) families.push_back(&family);
  }
  return families;
}

// `choices[scenario]`.
Expr chosen(expr::Graph& graph, const Exprs& choices, Expr scenario) {
  const auto differs = [&](Expr choice) { return !choice.same_as(choices.front()); };
  if (std::ranges::any_of(choices, differs) && std::ranges::all_of(choices, &Expr::is_constant)) {
    expr::Array numbers(choices.size());
    std::ranges::transform(choices, numbers.begin(), &Expr::constant);
    return entry(graph.keep(std::move(numbers)), scenario);
  }
  Expr value = choices.front();
  for (std::size_t index = 1; index < choices.size(); ++index) {
    if (!differs(choices[index])) continue;
    value = select(equal(scenario, static_cast<double>(index)), choices[index], value);
  }
  return value;
}

// Each scenario is resolved on its own, so that overrides of different ones never form a cycle.
void merge_scenarios(Draft& draft) {
  const std::vector<Family*> families = parameter_families(draft.names);
  std::unordered_map<const Family*, std::vector<Exprs>> choices;  // by element, then scenario
  for (const Study::Scenario& scenario : draft.study.scenarios) {
    bind_parameters(draft);
    apply_scenario(draft, scenario);
    for (Family* family : families) {
      const Exprs& values = draft.names.values(*family);
      std::vector<Exprs>& own = choices[family];
      own.resize(values.size());
      for (std::size_t element = 0; element < values.size(); ++element) {
        own[element].push_back(values[element]);
      }
    }
  }
  for (Family* family : families) {
    draft.names.define(
        *family, [&model = draft.model, own = std::move(choices[family])](std::size_t element) {
          return chosen(*model.graph, own[element], model.inputs.front().symbol);
        });
  }
  draft.translate.forget_tables();
}

// A value that a sweep replaces is never used, but a slip in it should still be found.
void check_own_values(Draft& draft) {
  for (const Assignment& assignment :
       assignments_of(draft.names, draft.study.parameters, Family::Kind::parameter)) {
    if (assignment.family->shape.empty()) assignment.value(draft, 0, {.where = "[parameters]"});
  }
}

}  // namespace

void bind_parameters(Draft& draft, std::string_view held) {
  for (const Assignment& assignment :
       assignments_of(draft.names, draft.study.parameters, Family::Kind::parameter)) {
    draft.names.define(*assignment.family, [&draft, assignment](std::size_t element) {
      return assignment.value(draft, element, {.where = "[parameters]"});
    });
  }
  for (const auto& [name, estimate] : draft.options.estimates) fix_parameter(draft, name, estimate);
  const std::size_t first = draft.study.scenarios.empty() ? 0 : 1;
  for (std::size_t index = first; index < draft.model.inputs.size(); ++index) {
    const Input& input = draft.model.inputs[index];
    if (input.name != held) fix_parameter(draft, input.name, input.symbol);
  }
  draft.translate.forget_tables();
}

void resolve_parameters(Draft& draft) {
  bind_parameters(draft);
  check_own_values(draft);
  if (!draft.study.scenarios.empty()) merge_scenarios(draft);
  for (Family* family : parameter_families(draft.names)) {
    const Exprs& values = draft.names.values(*family);
    for (std::size_t element = 0; element < values.size(); ++element) {
      draft.model.parameters.push_back(
          {draft.names.element_name(*family, element), values[element]});
    }
    if (!std::ranges::all_of(values, [](Expr value) { return std::isfinite(value.constant()); })) {
      draft.warn(family->place, fmt::format("`{}` is not a finite number", family->name),
                 "look for a division by zero, or the root or logarithm of a negative number");
    }
  }
  for (const Study::Table& table : draft.study.tables) draft.translate.table(table.name.text);
}

}  // namespace episweep::planning
