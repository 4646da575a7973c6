// `[initial]` and `[disease_free]`: a value for each state, which may use the others'.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/model/passes/numbers.hpp"
#include "engine/model/passes/settings.hpp"

namespace episweep::planning {
namespace {

class StateValues {
 public:
  StateValues(Draft& draft, std::span<const Study::Setting> settings, std::string_view where)
      : draft_(draft),
        where_(where),
        assignments_(assignments_of(draft.names, settings, Family::Kind::state)),
        places_(draft.model.states.size()) {
    for (const State& state : draft.model.states) slots_[state.symbol.node()] = {};
    for (const Assignment& assignment : assignments_) {
      const Family& states = *assignment.family;
      Family& values =
          draft.names.declare(Family::Kind::hidden, {states.name, states.place}, states.shape);
      draft.names.define(values, [&](std::size_t element) { return compute(assignment, element); });
      for (std::size_t element = 0; element < assignment.settings.size(); ++element) {
        if (assignment.settings[element] == nullptr) continue;
        const std::size_t state = states.first_state + element;
        slots_[draft.model.states[state].symbol.node()] = {&values, element};
        places_[state] = assignment.syntax(draft.names, element).place;
      }
    }
  }

  Exprs all() {
    Exprs values;
    double largest = 0;
    for (std::size_t state = 0; state < places_.size(); ++state) {
      values.push_back(
          value_of(slots_.at(draft_.model.states[state].symbol.node()), places_[state]));
      largest = std::max(largest, values.back().constant());
    }
    for (std::size_t index = 0; index < values.size(); ++index) {
      const State& state = draft_.model.states[index];
      // `1 - 0.9 - 0.1` means zero.
      const double value = values[index].constant();
      if (state.is_compartment && value < 0 && value > -1e-15 * largest) values[index] = 0;
      require(values[index], state.is_compartment ? is_not_negative : is_any, places_[index],
              fmt::format("`{}` in {}", state.name, where_),
              state.is_compartment ? "a finite number, zero or more" : "a finite number");
    }
    return values;
  }

  const Place& place_of(std::size_t state) const { return places_[state]; }

 private:
  struct Slot {
    Family* values = nullptr;  // null for a state that is left out
    std::size_t element = 0;
  };

  Expr value_of(const Slot& slot, const Place& use) {
    return slot.values != nullptr ? draft_.names.value(*slot.values, slot.element, use) : 0;
  }

  Expr compute(const Assignment& assignment, std::size_t element) {
    if (assignment.settings[element]->is_inflow) return built_up(assignment, element);
    const Place& place = places_[assignment.family->first_state + element];
    const Expr formula =
        assignment.value(draft_, element, {.reach = Reach::states, .where = where_});
    const State& own = draft_.model.states[assignment.family->first_state + element];
    const auto rule = [&](const expr::Node& node, std::span<const Expr> operands) {
      return node.op == expr::Op::variable ? value_of(Expr(node), own, place)
                                           : rebuild(node, operands);
    };
    return expr::rewrite({&formula, 1}, rule).front();
  }

  // A variable in the formula of `own`.
  Expr value_of(Expr variable, const State& own, const Place& place) {
    if (variable.same_as(draft_.model.time)) return draft_.plan.solve.start;
    if (variable.same_as(own.symbol)) {
      throw InputError(place, fmt::format("`{}` depends on itself in {}", own.name, where_),
                       "a total such as `N = S + I + R` includes it: give the total's starting "
                       "value as a parameter, such as `N0`");
    }
    if (const auto slot = slots_.find(variable.node()); slot != slots_.end()) {
      return value_of(slot->second, place);
    }
    for (const Waning& waning : draft_.model.wanings) {
      if (!variable.same_as(waning.departures)) continue;
      throw InputError(place, fmt::format("a flow by `after` cannot be used in {}", where_),
                       "use parameters and other compartments");
    }
    return variable;
  }

  Expr built_up(const Assignment& assignment, std::size_t element) {
    const std::size_t state = assignment.family->first_state + element;
    const auto waning = std::ranges::find(draft_.model.wanings, state, &Waning::from);
    if (waning == draft_.model.wanings.end()) {
      throw InputError(
          places_[state],
          fmt::format("`inflow` needs a compartment that is left by `after`, and `{}` is not one",
                      draft_.model.states[state].name),
          "give its starting size as a number or an expression");
    }
    waning->past_inflow =
        assignment.value(draft_, element, {.reach = Reach::time, .where = "a past inflow"});
    require(*waning->past_inflow, is_not_negative, places_[state], "the inflow", "zero or more");
    return waning->built_up;
  }

  Draft& draft_;
  std::string_view where_;
  std::vector<Assignment> assignments_;
  std::vector<Place> places_;  // by state
  std::unordered_map<const expr::Node*, Slot> slots_;
};

Exprs disease_free_state(Draft& draft, std::span<const Study::Setting> settings) {
  StateValues given(draft, settings, "[disease_free]");
  Exprs values = given.all();
  for (std::size_t index = 0; index < values.size(); ++index) {
    const State& state = draft.model.states[index];
    if (state.is_infected && !values[index].is(0)) {
      throw InputError(
          given.place_of(index),
          fmt::format("`{}` is infected, so it is zero in the disease-free state", state.name),
          "leave it out");
    }
  }
  return values;
}

}  // namespace

void resolve_initial(Draft& draft) {
  const Exprs values = StateValues(draft, draft.study.initial, "[initial]").all();
  for (std::size_t state = 0; state < values.size(); ++state) {
    draft.model.states[state].initial = values[state];
  }
  if (const auto& settings = draft.study.disease_free) {
    draft.model.disease_free = disease_free_state(draft, *settings);
  }
}

}  // namespace episweep::planning
