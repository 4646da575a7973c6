#include "engine/equilibria/start.hpp"

#include <algorithm>

#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

// For each state, those that feed it. Plain ODEs have no flows to tell, so all that they read do.
std::vector<Indices> feeders(const Dynamics& dynamics) {
  const Model& model = dynamics.model;
  std::vector<Indices> sources(model.states.size());
  for (const Flow& flow : model.flows) {
    if (flow.from && flow.to) sources[*flow.to].push_back(*flow.from);
  }
  for (const std::size_t i : indices_of(dynamics.is_carrier)) {
    if (model.states[i].is_compartment) continue;
    for (const std::size_t j : dynamics.active) {
      if (depends_on(dynamics.changes[i], dynamics.states[j])) sources[i].push_back(j);
    }
  }
  return sources;
}

Indices susceptibles_behind(std::size_t state, const std::vector<Indices>& sources,
                            const Flags& is_carrier) {
  Flags is_met(sources.size());
  Indices pending{state};
  while (!pending.empty()) {
    const std::size_t next = pending.back();
    pending.pop_back();
    for (const std::size_t source : sources[next]) {
      if (!is_met[source] && is_carrier[source]) pending.push_back(source);
      is_met[source] = true;
    }
  }
  Indices found = indices_of(is_met);
  std::erase_if(found, [&](std::size_t i) { return is_carrier[i]; });
  return found;
}

// Whether anything is born into the population while it is empty and all others are not.
Expr is_fed(const Dynamics& dynamics, const Indices& population) {
  Expr births = 0;
  for (const Flow& flow : dynamics.model.flows) {
    if (!flow.from && std::ranges::count(population, flow.to) > 0) births += flow.amount;
  }
  expr::Substitution others_alone;
  for (const Expr state : dynamics.states) others_alone.set(state, 1);
  for (const std::size_t i : population) others_alone.set(dynamics.states[i], 0);
  return others_alone(dynamics.at_rest(births)) > 0;
}

}  // namespace

Exprs start_without(const Dynamics& dynamics, const Flags& absent) {
  Exprs initial;
  for (const State& state : dynamics.model.states) initial.push_back(state.initial);
  const std::vector<Indices> sources = feeders(dynamics);

  Exprs start = initial;
  for (const std::size_t i : indices_of(absent)) {
    const Indices homes = susceptibles_behind(i, sources, dynamics.is_carrier);
    const Expr total = homes.size() == 1 ? 0 : expr::sum(pick(initial, homes));
    for (const std::size_t home : homes) {
      start[home] += initial[i] * select(total, initial[home] / total, 1.0 / homes.size());
    }
    start[i] = 0;
  }
  return start;
}

Exprs population_sizes(const Dynamics& dynamics) {
  Exprs totals;
  for (const Indices& population : dynamics.populations) {
    totals.emplace_back(0);
    for (const std::size_t i : population) totals.back() += abs(dynamics.states[i]);
  }
  const Expr everyone = expr::sum(totals);

  Exprs sizes(dynamics.states.size(), 0);
  for (std::size_t k = 0; k < totals.size(); ++k) {
    const Indices& population = dynamics.populations[k];
    const bool is_group = std::ranges::any_of(population, [&](std::size_t i) {
      return dynamics.model.states[i].is_compartment && !dynamics.is_carrier[i];
    });
    const Expr stand_in = is_group ? everyone * is_fed(dynamics, population)
                          : dynamics.is_nonnegative[population.front()] ? everyone
                                                                        : 1;
    const Expr size = select(totals[k], totals[k], select(everyone, stand_in, 1));
    for (const std::size_t i : population) sizes[i] = size;
  }
  return sizes;
}

}  // namespace episweep
