// `[outputs]`: formulas of parameters, quantities and one another.
#include <fmt/core.h>

#include <algorithm>

#include "engine/model/language/measures.hpp"
#include "engine/model/passes/draft.hpp"

namespace episweep::planning {
namespace {

// The model's names come first, so that `I = "series(I)"` means what it says.
std::vector<std::pair<Family*, const Syntax*>> declare_outputs(Draft& draft) {
  std::vector<std::pair<Family*, const Syntax*>> families;
  for (const Study::Output& output : draft.study.outputs) {
    const std::string& name = output.name.text;
    const bool is_taken = draft.names.find(name) != nullptr || name == "t" || name == "pi" ||
                          name == "reff" || draft.options.allows_since_last;
    families.emplace_back(
        &draft.names.declare(is_taken ? Family::Kind::hidden : Family::Kind::output, output.name),
        &output.value);
  }
  infer_shapes(draft.names, families);
  return families;
}

std::vector<std::string> group_axes(const Groups& groups, const Family& family) {
  std::vector<std::string> axes;
  for (const std::size_t grouping : family.shape) {
    const std::string& name = groups.groupings[grouping].name;
    if (std::ranges::count(axes, name) > 0) {
      throw InputError(family.place,
                       fmt::format("`{}` would have the axis `{}` twice", family.name, name),
                       "pick a row or a column by its label, or add up with `sum(...)`");
    }
    axes.push_back(name);
  }
  return axes;
}

std::vector<std::string> reached_labels(const Model& model) {
  constexpr std::size_t most = 125;  // codes are signed bytes
  std::vector<std::string> labels;
  for (const NamedEquilibrium& equilibrium : model.equilibria) {
    const std::string& name = labels.emplace_back(equilibrium.name);
    if (name == "none" || name == "failed" || name.find(' ') != std::string::npos) {
      throw InputError(equilibrium.place, fmt::format("`reached` cannot use `{}` as a label", name),
                       "name the equilibrium by one word other than `none` and `failed`");
    }
    if (labels.size() > most) {
      throw InputError(equilibrium.place,
                       fmt::format("`reached` tells at most {} equilibria apart", most),
                       "name fewer");
    }
  }
  labels.insert(labels.end(), {"none", "failed"});
  return labels;
}

expr::Dependence dependence_on(const Plan& plan, bool (*is_wanted)(Measure)) {
  Exprs symbols;
  for (const Quantity& quantity : plan.quantities) {
    if (is_wanted(quantity.measure)) symbols.push_back(quantity.symbol);
  }
  return expr::Dependence(symbols);
}

void add_labels(const Plan& plan, const Place& formula, Output& output) {
  const Expr value = output.formulas.front();
  const auto quantity = std::ranges::find_if(
      plan.quantities, [&](const Quantity& candidate) { return candidate.symbol.same_as(value); });
  if (quantity == plan.quantities.end() || !output.groupings.empty()) {
    throw InputError(formula, "`stability` and `reached` give labels, which are not numbers",
                     "give the label an output of its own; `eigenvalue(...)` is a number");
  }
  output.labels =
      quantity->measure == Measure::reached
          ? reached_labels(plan.model)
          : std::vector<std::string>{"absent", "stable", "unstable", "marginal", "failed"};
}

void classify_outputs(Draft& draft) {
  Plan& plan = draft.plan;
  expr::Dependence has_time = dependence_on(plan, has_time_axis);
  expr::Dependence has_since =
      dependence_on(plan, [](Measure measure) { return measure == Measure::profile; });
  expr::Dependence has_label = dependence_on(plan, [](Measure measure) {
    return measure == Measure::stability || measure == Measure::reached;
  });
  for (std::size_t index = 0; index < plan.outputs.size(); ++index) {
    Output& output = plan.outputs[index];
    output.has_time_axis = std::ranges::any_of(output.formulas, std::ref(has_time));
    output.has_since_axis = std::ranges::any_of(output.formulas, std::ref(has_since));
    if (std::ranges::any_of(output.formulas, std::ref(has_label))) {
      add_labels(plan, draft.study.outputs[index].value.place, output);
    }
  }
}

}  // namespace

void resolve_outputs(Draft& draft) {
  QuantityIndex quantities;
  const std::function<Expr(const Syntax&, const Scope&)> measure = [&](const Syntax& call,
                                                                       const Scope& scope) {
    return quantity_of(draft, quantities, call, scope);
  };
  const Scope scope{.reach = Reach::constants, .where = "[outputs]", .measure = &measure};

  const auto families = declare_outputs(draft);
  for (const auto& entry : families) {
    draft.names.define(*entry.first, [&](std::size_t element) {
      return draft.translate(*entry.second,
                             scope.at_element(draft.names.groups, entry.first->shape, element));
    });
  }
  for (std::size_t index = 0; index < families.size(); ++index) {
    const Study::Output& given = draft.study.outputs[index];
    Family& family = *families[index].first;
    draft.plan.outputs.push_back({.name = given.name.text,
                                  .place = given.name.place,
                                  .text = std::string(text_at(given.value.place)),
                                  .label = given.label,
                                  .units = given.units,
                                  .groupings = group_axes(draft.names.groups, family),
                                  .formulas = draft.names.values(family)});
  }
  classify_outputs(draft);
}

}  // namespace episweep::planning
