// Expands the statements over their groups, and adds the flows up into each state's rate.
#include <fmt/core.h>

#include "engine/model/passes/draft.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep::planning {
namespace {

/// A statement at one combination of its loop variables.
struct Instance {
  const Statement* statement = nullptr;
  Scope scope;
};

// Everything is entered before anything is evaluated, as statements may come in any order.
class Expansion {
 public:
  explicit Expansion(Draft& draft)
      : draft_(draft),
        names_(draft.names),
        model_(draft.model),
        plain_(model_.states.size()),
        wanes_(model_.states.size()) {}

  void enter(const Statement& statement) {
    check_time_kind(statement);
    const Shape shape = names_.groups.shape_of(statement.loops);
    std::vector<Instance> instances(names_.groups.size_of(shape, statement.place));
    const Scope scope{.reach = Reach::states, .where = "the equations"};
    for (std::size_t index = 0; index < instances.size(); ++index) {
      instances[index] = {&statement,
                          scope.in_loops(statement.loops, names_.groups.members_of(shape, index))};
    }
    if (statement.kind == Statement::Kind::flow || statement.kind == Statement::Kind::waning) {
      enter_transfers(instances, shape);
    } else {
      for (const Instance& instance : instances) enter_equation(instance);
    }
  }

  void evaluate() {
    evaluate_definitions();
    for (std::size_t index = 0; index < amounts_.size(); ++index) {
      Flow& flow = model_.flows[index];
      flow.amount = names_.value(*amounts_[index].first, amounts_[index].second, flow.place);
    }
    for (std::size_t index = 0; index < laws_.size(); ++index) {
      model_.wanings[index].law = law_of(draft_, laws_[index].statement->value, laws_[index].scope);
    }
    add_up_flows();
    for (std::size_t state = 0; state < plain_.size(); ++state) finish_rate(state);
  }

 private:
  void check_time_kind(const Statement& statement) const {
    if (statement.kind == Statement::Kind::next && !model_.is_discrete) {
      throw InputError(statement.place, "`next` is for discrete time",
                       R"(add time = "discrete" under [model], or write `dX/dt = ...`)");
    }
    if (statement.kind == Statement::Kind::derivative && model_.is_discrete) {
      throw InputError(statement.place, "there are no derivatives in discrete time",
                       fmt::format("write `next({}) = ...`", text_at(statement.target.place)));
    }
    if (statement.kind == Statement::Kind::waning && model_.is_discrete) {
      throw InputError(statement.place, "`after` needs continuous time",
                       "in discrete time, write the stay as a chain of compartments");
    }
  }

  void enter_equation(const Instance& instance) {
    const Syntax& target = instance.statement->target;
    Family& family = *names_.find(target.name);
    const std::size_t element = element_of(names_, family, target, instance.scope);
    const bool is_state = family.kind == Family::Kind::state;
    if (!is_state) definitions_[&family].resize(names_.size_of(family));
    Instance& slot =
        is_state ? plain_[family.first_state + element] : definitions_[&family][element];
    if (slot.statement != nullptr) {
      throw InputError(target.place,
                       fmt::format("`{}` is defined twice", names_.element_name(family, element)),
                       slot.statement == instance.statement
                           ? "give it an index for each `for`, or add up with `sum(... for ...)`"
                           : "remove one of the two lines, or join them");
    }
    slot = instance;
  }

  void enter_transfers(const std::vector<Instance>& instances, const Shape& shape) {
    const Statement& statement = *instances.front().statement;
    const std::string name =
        fmt::format("flow({} -> {})", statement.source.name, statement.target.name);
    Family& amounts = names_.declare(Family::Kind::hidden, {name, statement.place}, shape);
    const bool is_flow = statement.kind == Statement::Kind::flow;
    names_.define(amounts, [&draft = draft_, instances, is_flow,
                            first = laws_.size()](std::size_t index) {
      return is_flow ? draft.translate(instances[index].statement->value, instances[index].scope)
                     : draft.model.wanings[first + index].departures;
    });
    for (std::size_t index = 0; index < instances.size(); ++index) {
      const Ends ends =
          draft_.translate.ends_of(statement.source, statement.target, instances[index].scope);
      draft_.translate.add_flow(statement, ends, amounts, index);
      for (const auto& end : {ends.first, ends.second}) {
        if (end) model_.states[*end].is_compartment = true;
      }
      if (!is_flow) {
        enter_waning(instances[index], ends);
        continue;
      }
      amounts_.emplace_back(&amounts, index);
      model_.flows.push_back({.place = statement.place,
                              .from = ends.first,
                              .to = ends.second,
                              .text = std::string(text_at(statement.value.place))});
    }
  }

  void enter_waning(const Instance& instance, const Ends& ends) {
    const Place& place = instance.statement->place;
    if (!ends.first || ends.first == ends.second) {
      throw InputError(place, "`after` moves members from one compartment to another, or out",
                       "write it as `R -> S after ...`");
    }
    if (wanes_[*ends.first]) {
      throw InputError(
          place,
          fmt::format("`{}` already has a way out by `after`", model_.states[*ends.first].name),
          "split it into one compartment for each law");
    }
    wanes_[*ends.first] = true;
    laws_.push_back(instance);
    model_.wanings.push_back({.place = place,
                              .from = *ends.first,
                              .to = ends.second,
                              .built_up = model_.graph->variable(),
                              .departures = model_.graph->variable()});
  }

  void evaluate_definitions() {
    for (auto& [family, instances] : definitions_) {
      names_.define(*family, [&draft = draft_, &own = *family,
                              all = std::move(instances)](std::size_t element) {
        if (all[element].statement != nullptr) {
          return draft.translate(all[element].statement->value, all[element].scope);
        }
        throw InputError(own.place,
                         fmt::format("`{}` is not defined", draft.names.element_name(own, element)),
                         "define it for every group");
      });
    }
    for (Family& family : names_.families) {
      if (family.kind != Family::Kind::definition) continue;
      const Exprs& values = names_.values(family);
      for (std::size_t element = 0; element < values.size(); ++element) {
        model_.definitions.push_back({names_.element_name(family, element), values[element]});
      }
    }
  }

  void add_up_flows() {
    for (State& state : model_.states) state.rate = model_.is_discrete ? state.symbol : 0;
    for (const Flow& flow : model_.flows) {
      if (flow.from == flow.to) continue;
      if (flow.from) model_.states[*flow.from].rate -= flow.amount;
      if (flow.to) model_.states[*flow.to].rate += flow.amount;
    }
  }

  void finish_rate(std::size_t index) {
    State& state = model_.states[index];
    const Instance& equation = plain_[index];
    if (equation.statement == nullptr) {
      // A group that no statement mentions keeps its size.
      state.is_compartment = true;
    } else if (state.is_compartment) {
      throw InputError(equation.statement->place,
                       fmt::format("`{}` has both flows and an equation of its own", state.name),
                       fmt::format("write this as flows too: `-> {0} : gain` and `{0} -> : loss`",
                                   text_at(equation.statement->target.place)));
    } else {
      state.rate = draft_.translate(equation.statement->value, equation.scope);
    }
  }

  Draft& draft_;
  Names& names_;
  Model& model_;
  std::unordered_map<Family*, std::vector<Instance>> definitions_;
  std::vector<Instance> plain_;                           // by state
  std::vector<bool> wanes_;                               // by state
  std::vector<std::pair<Family*, std::size_t>> amounts_;  // by flow
  std::vector<Instance> laws_;                            // by waning
};

}  // namespace

void expand_equations(Draft& draft) {
  Expansion expansion(draft);
  for (const Statement& statement : draft.study.model.equations) expansion.enter(statement);
  expansion.evaluate();
  if (draft.model.states.empty()) {
    throw InputError(draft.model.place, "the model has no compartments",
                     "add a flow, such as `S -> I : beta * S * I`, or an equation `dX/dt = ...`");
  }
}

}  // namespace episweep::planning
