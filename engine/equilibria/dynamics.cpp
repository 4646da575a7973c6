#include "engine/equilibria/dynamics.hpp"

#include <algorithm>
#include <utility>

#include "kernels/expr/derivative.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

Exprs net_changes(const Model& model) {
  Exprs changes;
  for (const State& state : model.states) {
    const Expr plain = model.is_discrete ? state.rate - state.symbol : state.rate;
    changes.push_back(state.is_compartment ? 0 : plain);
  }
  for (const Flow& flow : model.flows) {
    if (flow.from == flow.to) continue;
    if (flow.from) changes[*flow.from] -= flow.amount;
    if (flow.to) changes[*flow.to] += flow.amount;
  }
  return changes;
}

Flags infected_states(const Model& model) {
  Flags flags;
  for (const State& state : model.states) flags.push_back(state.is_infected);
  return flags;
}

// Where the infection itself is in plain ODEs, the other plain states are taken to be people too.
Flags nonnegative_states(const Model& model) {
  const bool is_plain = std::ranges::any_of(
      model.states, [](const State& state) { return state.is_infected && !state.is_compartment; });
  Flags flags;
  for (const State& state : model.states) flags.push_back(is_plain || state.is_compartment);
  return flags;
}

// From each relapse, back along the flows that go on without any infected, as far as the infected.
Flags carriers(const Dynamics& dynamics) {
  const Model& model = dynamics.model;
  const Flags is_infected = infected_states(model);
  Exprs amounts;
  for (const Flow& flow : model.flows) amounts.push_back(flow.amount);
  amounts = dynamics.without(is_infected, dynamics.at_rest(amounts));

  Flags is_susceptible(model.states.size());
  for (const Flow& flow : model.flows) {
    if (flow.from && flow.to && is_infected[*flow.to] && !flow.is_relapse) {
      is_susceptible[*flow.from] = true;
    }
  }
  Flags is_carrier = is_infected;
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (std::size_t k = 0; k < amounts.size(); ++k) {
      const Flow& flow = model.flows[k];
      if (!flow.from || !flow.to || amounts[k].is(0) || is_carrier[*flow.from]) continue;
      const bool feeds_relapse = is_carrier[*flow.to] && !is_infected[*flow.to];
      if (flow.is_relapse || (feeds_relapse && !is_susceptible[*flow.from])) {
        has_grown = is_carrier[*flow.from] = true;
      }
    }
  }
  return is_carrier;
}

// Row i, column j is not zero if state j acts on the change of state i.
Matrix influences(const Dynamics& dynamics) {
  const std::size_t n = dynamics.states.size();
  Matrix matrix(n, n);
  std::unordered_map<const expr::Node*, std::size_t> positions;
  for (std::size_t j = 0; j < n; ++j) positions[dynamics.states[j].node()] = j;
  for (std::size_t i = 0; i < n; ++i) {
    const Expr change = dynamics.changes[i];
    for (const expr::Node* node : expr::nodes_under({&change, 1})) {
      if (const auto j = positions.find(node); j != positions.end()) matrix[i][j->second] = 1;
    }
    // In `next(C) = C + cases` the state itself cancels.
    const bool is_plain = !dynamics.model.states[i].is_compartment;
    if (dynamics.model.is_discrete && is_plain && derivative(change, dynamics.states[i]).is(0)) {
      matrix[i][i] = 0;
    }
  }
  return matrix;
}

Flags idle_states(const Dynamics& dynamics) {
  const Matrix acts = influences(dynamics);
  Flags is_idle(acts.rows());
  const auto is_read = [&](std::size_t j) {
    for (std::size_t i = 0; i < acts.rows(); ++i) {
      if (!is_idle[i] && acts[i][j] != 0) return true;
    }
    return false;
  };
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (std::size_t j = 0; j < acts.rows(); ++j) {
      if (!is_idle[j] && !dynamics.is_carrier[j] && !is_read(j)) has_grown = is_idle[j] = true;
    }
  }
  return is_idle;
}

std::vector<Indices> joined_states(const Dynamics& dynamics) {
  const Model& model = dynamics.model;
  Indices leader = linalg::first_indices(model.states.size());
  const auto join = [&](std::size_t a, std::size_t b) {
    std::ranges::replace(leader, std::size_t{leader[a]}, std::size_t{leader[b]});
  };
  for (const Flow& flow : model.flows) {
    if (flow.from && flow.to) join(*flow.from, *flow.to);
  }
  std::optional<std::size_t> first_plain;
  for (const std::size_t i : dynamics.active) {
    if (model.states[i].is_compartment || !dynamics.is_nonnegative[i]) continue;
    first_plain = first_plain.value_or(i);
    join(i, *first_plain);
  }
  std::vector<Indices> populations(leader.size());
  for (const std::size_t i : dynamics.active) populations[leader[i]].push_back(i);
  std::erase(populations, Indices());
  return populations;
}

}  // namespace

Dynamics::Dynamics(const Plan& plan, std::optional<double> fit_tolerance)
    : model(plan.model),
      start(plan.solve.start),
      inputs(model.input_symbols()),
      states(model.state_symbols()),
      delays(delays_of(plan.model, fit_tolerance)) {
  expr::Substitution memoryless;
  for (const Waning& waning : model.wanings) {
    inputs.push_back(waning.built_up);
    model.flows.push_back(
        {waning.place, waning.from, waning.to, waning.departures, {}, waning.is_relapse});
    if (waning.law.kind != Law::Kind::exponential) continue;
    const Expr departures = states[waning.from] / waning.law.arguments.front();
    memoryless.set(waning.departures, departures);
    at_rest.set(waning.departures, departures);
  }
  for (Delay& delay : delays) {
    delay.stay.entering = memoryless(delay.stay.entering);
    delay.stay.hazard = memoryless(delay.stay.hazard);
    at_rest.set(delay.departures, states[delay.from] * delay.rate_at_rest());
  }
  exact_changes = memoryless(net_changes(model));
  changes = at_rest(exact_changes);

  is_nonnegative = nonnegative_states(model);
  is_carrier = carriers(*this);
  is_idle = idle_states(*this);
  active = linalg::first_indices(states.size());
  std::erase_if(active, [&](std::size_t i) { return is_idle[i]; });
  std::stable_partition(active.begin(), active.end(), [&](std::size_t i) { return is_carrier[i]; });
  populations = joined_states(*this);
}

Exprs Dynamics::without(const Flags& absent, std::span<const Expr> expressions) const {
  expr::Substitution zeros;
  for (const std::size_t i : indices_of(absent)) zeros.set(states[i], 0);
  return zeros(expressions);
}

lanes::Kernel Dynamics::compile(expr::Program program, lanes::FrameLayout& layout) const {
  expr::Substitution at_start;
  program.values = at_start.set(model.time, start)(at_rest(program.values));
  lanes::Kernel kernel;
  for (const Delay& delay : delays) {
    expr::Dependence uses_delay({&delay.rate, 1});
    if (std::ranges::any_of(program.values, std::ref(uses_delay))) {
      kernel.then(delay.compile_rate(at_start(delay.stay.hazard), layout));
    }
  }
  return kernel.then(lanes::Kernel(program, layout));
}

Indices indices_of(const Flags& flags) {
  Indices indices = linalg::first_indices(flags.size());
  std::erase_if(indices, [&](std::size_t i) { return !flags[i]; });
  return indices;
}

Exprs pick(std::span<const Expr> expressions, const Indices& indices) {
  Exprs picked;
  for (const std::size_t i : indices) picked.push_back(expressions[i]);
  return picked;
}

}  // namespace episweep
