#include "engine/reproduction/next_generation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/equilibria/start.hpp"
#include "engine/reproduction/per_carrier.hpp"
#include "kernels/expr/factor.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/linalg/symbolic_lu.hpp"

namespace episweep {
namespace {

void require_flows(const Model& model, const Place& place) {
  for (const State& state : model.states) {
    if (!state.is_infected || state.is_compartment) continue;
    throw InputError(place,
                     fmt::format("R0 needs to know which terms are new infections, but `{}` is "
                                 "given by a plain equation",
                                 state.name),
                     "write it with flows, such as `S -> I : beta * S * I`; `growth_rate()` works "
                     "either way");
  }
}

bool is_new_infection(const Dynamics& dynamics, const Flow& flow) {
  const auto is_infected = [&](auto end) { return end && dynamics.model.states[*end].is_infected; };
  return is_infected(flow.to) && !is_infected(flow.from) && !flow.is_relapse;
}

// A row for each flow: its amount per head of each carrier.
Exprs flows_per_carrier(const Dynamics& dynamics, const std::vector<Flow>& flows,
                        const Indices& carriers) {
  Exprs amounts;
  for (const Flow& flow : flows) amounts.push_back(flow.amount);
  amounts = dynamics.at_rest(amounts);
  Exprs rates = per_carrier(amounts, pick(dynamics.states, carriers));

  // Where two strains meet, the flow counts against the one that it leaves.
  const std::size_t m = carriers.size();
  for (std::size_t k = 0; k < flows.size(); ++k) {
    const auto source = std::ranges::find(carriers, flows[k].from);
    if (source == carriers.end()) continue;
    if (const auto rate = factor_out(amounts[k], dynamics.states[*source])) {
      std::fill_n(&rates[k * m], m, 0);
      rates[k * m + (source - carriers.begin())] = *rate;
    }
  }
  return rates;
}

void add_flows(const Dynamics& dynamics, bool is_disease_free, NextGeneration& next) {
  const std::size_t m = next.carriers.size();
  const auto position = [&](std::optional<std::size_t> state) -> std::size_t {
    return std::ranges::find(next.carriers, state) - next.carriers.begin();
  };
  std::vector<Flow> flows = dynamics.model.flows;
  std::erase_if(flows, [&](const Flow& flow) { return position(flow.from) == position(flow.to); });
  Exprs rates = flows_per_carrier(dynamics, flows, next.carriers);
  if (is_disease_free) rates = dynamics.without(dynamics.is_carrier, rates);

  for (std::size_t k = 0; k < flows.size(); ++k) {
    const std::size_t from = position(flows[k].from);
    const std::size_t to = position(flows[k].to);
    Exprs& gains = is_new_infection(dynamics, flows[k]) ? next.f : next.v;
    for (std::size_t j = 0; j < m; ++j) {
      if (from < m) next.v[from * m + j] -= rates[k * m + j];
      if (to < m) gains[to * m + j] += rates[k * m + j];
    }
  }
}

void leave_out_empty_groups(const Dynamics& dynamics, NextGeneration& next) {
  if (dynamics.populations.size() == 1) return;
  const std::size_t m = next.carriers.size();
  const Exprs sizes = pick(population_sizes(dynamics), next.carriers);
  for (std::size_t k = 0; k < m * m; ++k) {
    next.f[k] = select(sizes[k / m], next.f[k], 0);
    next.v[k] = select(sizes[k / m], next.v[k], k / m == k % m ? -1 : 0);
  }
}

}  // namespace

NextGeneration::NextGeneration(const Dynamics& dynamics, const Place& place, bool is_disease_free)
    : carriers(indices_of(dynamics.is_carrier)),
      f(carriers.size() * carriers.size(), 0),
      v(f),
      is_regular(1) {
  require_infected(dynamics.model, place);
  require_flows(dynamics.model, place);
  add_flows(dynamics, is_disease_free, *this);

  const std::size_t m = carriers.size();
  for (std::size_t i = 0; i < m; ++i) {
    const std::span row(&f[i * m], m);
    if (!std::ranges::all_of(row, [](Expr e) { return e.is(0); })) entries.push_back(i);
    if (!v[i * m + i].is(0)) continue;
    throw InputError(place,
                     fmt::format("R0 has no meaning, since nobody ever leaves `{}`",
                                 dynamics.model.states[carriers[i]].name),
                     "add a flow out of it, or take it off `infected`; `growth_rate()` needs none");
  }
  if (entries.empty()) {
    throw InputError(place, "R0 has no meaning, since a few infected cause no new infections",
                     "new infections are flows into `infected` from elsewhere, in proportion to "
                     "the infected while those are rare");
  }
  leave_out_empty_groups(dynamics, *this);

  Exprs outflows = v;
  for (Expr& entry : outflows) entry = -entry;
  const linalg::SymbolicLu lu(outflows, m);
  const Exprs pivots = lu.pivots();
  for (std::size_t i = 0; i < m; ++i) {
    is_regular = both(is_regular, !(pivots[i] <= 1e-13 * abs(v[i * m + i])));
  }

  const std::size_t r = entries.size();
  stays.resize(m * r);
  matrix.assign(r * r, 0);
  for (std::size_t column = 0; column < r; ++column) {
    Exprs newcomer(m, 0);
    newcomer[entries[column]] = 1;
    const Exprs times = lu.solve(newcomer);
    for (std::size_t j = 0; j < m; ++j) {
      stays[j * r + column] = times[j];
      if (times[j].is(0)) continue;
      for (std::size_t row = 0; row < r; ++row) {
        matrix[row * r + column] += f[entries[row] * m + j] * times[j];
      }
    }
  }
}

void require_infected(const Model& model, const Place& place) {
  if (std::ranges::any_of(model.states, &State::is_infected)) return;
  throw InputError(place, "this needs to know which compartments carry infection",
                   R"(list them under [model], as in infected = ["E", "I"])");
}

}  // namespace episweep
