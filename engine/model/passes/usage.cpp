// Warnings about what a study names but never uses.
#include <fmt/core.h>

#include <algorithm>

#include "engine/diagnostics/spelling.hpp"
#include "engine/model/passes/draft.hpp"

namespace episweep::planning {
namespace {

// `R1` and `R2`, or `R_a` and `R_b`, are meant to look alike.
bool are_siblings(const std::string& a, const std::string& b) {
  const auto stem = [](const std::string& name) {
    return name.substr(0, name.find_first_of("_0123456789"));
  };
  return stem(a) == stem(b) && stem(a) != a && stem(b) != b;
}

// One character doubled, as in `RR`, is a slip even in a name too short for a spelling hint.
bool is_stutter_of(std::string name, const std::string& other) {
  name.erase(std::unique(name.begin(), name.end()), name.end());
  return name == other;
}

void review_compartments(Draft& draft) {
  constexpr std::size_t most_compared = 2000;
  const std::vector<std::string> all = draft.names.names_of({Family::Kind::state});
  if (all.size() > most_compared) return;
  for (const Family& family : draft.names.families) {
    if (family.kind != Family::Kind::state || family.is_read) continue;
    std::vector<std::string> others = all;
    std::erase_if(others, [&](const std::string& other) {
      return other == family.name || are_siblings(other, family.name);
    });
    std::optional<std::string> meant = nearest_name(family.name, others);
    for (const std::string& other : others) {
      if (is_stutter_of(family.name, other)) meant = other;
    }
    if (!meant) continue;
    draft.warn(family.place, fmt::format("the compartment `{}` is never read", family.name),
               fmt::format("did you mean `{}`?", *meant));
  }
}

Exprs everything_computed(const Plan& plan) {
  const Model& model = plan.model;
  Exprs roots = model.disease_free.value_or(Exprs());
  const auto add = [&](std::initializer_list<std::optional<Expr>> values) {
    for (const auto& value : values) roots.push_back(value.value_or(0));
  };
  add({plan.solve.start, plan.solve.until, plan.solve.step});
  for (const State& state : model.states) add({state.initial, state.rate});
  for (const Flow& flow : model.flows) add({flow.amount});
  for (const Waning& waning : model.wanings) {
    add({waning.past_inflow});
    for (const Expr argument : waning.law.arguments) add({argument});
  }
  for (const Event& event : model.events) {
    add({event.at, event.every, event.when});
    for (const auto& change : event.set) add({change.second});
  }
  for (const Quantity& quantity : plan.quantities) {
    add({quantity.subject, quantity.argument, quantity.from, quantity.to});
  }
  for (const Output& output : plan.outputs) {
    for (const Expr formula : output.formulas) add({formula});
  }
  return roots;
}

void review_sweep(Draft& draft) {
  if (draft.study.sweep.empty()) return;
  const std::vector<const expr::Node*> used = expr::nodes_under(everything_computed(draft.plan));
  for (const Study::SweepAxis& axis : draft.study.sweep) {
    const Input& input = *std::ranges::find(draft.model.inputs, axis.name.text, &Input::name);
    if (std::ranges::find(used, input.symbol.node()) != used.end()) continue;
    draft.warn(axis.name.place, fmt::format("sweeping `{}` changes nothing", input.name),
               "no equation or output depends on it at these values of the other parameters");
  }
}

void review_scenarios(Draft& draft) {
  for (const Study::Scenario& scenario : draft.study.scenarios) {
    for (const Study::Setting& setting : scenario.overrides) {
      if (draft.names.find(setting.name.text)->is_read) continue;
      draft.warn(setting.name.place, fmt::format("setting `{}` changes nothing", setting.name.text),
                 "no equation or output uses it");
    }
  }
}

void review_self_flows(Draft& draft) {
  for (const Statement& statement : draft.study.model.equations) {
    if (statement.kind != Statement::Kind::flow || !statement.source.operands.empty() ||
        statement.source.name != statement.target.name) {
      continue;
    }
    const std::size_t state = states_named(draft.names, statement.source).front();
    if (std::ranges::count(draft.model.wanings, state, &Waning::from) > 0) continue;
    draft.warn(statement.place,
               fmt::format("a flow from `{}` to itself changes nothing", statement.source.name),
               "it restarts the clock only in a compartment that is left by `after`");
  }
}

// Ageing, say, which users may expect to carry the time since entry along.
void note_moves_between_clocks(Draft& draft) {
  for (const Statement& statement : draft.study.model.equations) {
    if (statement.kind != Statement::Kind::flow || statement.source.name != statement.target.name ||
        text_at(statement.source.place) == text_at(statement.target.place)) {
      continue;
    }
    const Family& family = *draft.names.find(statement.target.name);
    const auto is_member = [&](const Waning& waning) {
      return waning.from >= family.first_state &&
             waning.from < family.first_state + family.values.size();
    };
    if (std::ranges::none_of(draft.model.wanings, is_member)) continue;
    draft.plan.notes.push_back(
        fmt::format("Those who move by {} -> {} enter anew: their time since entry restarts.",
                    text_at(statement.source.place), text_at(statement.target.place)));
  }
}

}  // namespace

void review_usage(Draft& draft) {
  if (draft.study.outputs.empty() && !draft.study.fit) {
    draft.warn(draft.model.place,
               "the study has no outputs, so only each point's status is recorded",
               R"x(add some under [outputs], as in cases = "final(R)")x");
  }
  review_compartments(draft);
  review_sweep(draft);
  review_scenarios(draft);
  review_self_flows(draft);
  note_moves_between_clocks(draft);
}

}  // namespace episweep::planning
