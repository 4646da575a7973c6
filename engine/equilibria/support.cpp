#include "engine/equilibria/support.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

Flags absent_states(const Dynamics& dynamics, const Indices& positive) {
  if (positive.empty()) return dynamics.is_carrier;
  Flags absent;
  for (const State& state : dynamics.model.states) absent.push_back(state.is_infected);
  for (const std::size_t i : positive) absent[i] = false;
  return absent;
}

Indices unmarked(Indices states, const Flags& marks) {
  std::erase_if(states, [&](std::size_t i) { return marks[i]; });
  return states;
}

Flags frozen_states(const Dynamics& dynamics, const Flags& absent) {
  const Exprs changes = dynamics.without(absent, dynamics.changes);
  Flags frozen = dynamics.is_idle;
  for (const std::size_t i : indices_of(dynamics.is_idle)) frozen[i] = changes[i].is(0);
  return frozen;
}

Indices living_states(const Dynamics& dynamics, Indices states) {
  const auto is_plain = [&](std::size_t i) { return !dynamics.model.states[i].is_compartment; };
  if (!std::ranges::all_of(states, is_plain)) std::erase_if(states, is_plain);
  return states;
}

// What would flow into each positive state if all of them held some infection. A state that cannot
// be infected even then, such as a vaccinated class at no coverage, may be zero in the root.
Exprs exposures(const Dynamics& dynamics, const Indices& positive) {
  const Expr infection = expr::sum(pick(dynamics.states, positive));
  expr::Substitution everywhere;
  for (const std::size_t i : positive) everywhere.set(dynamics.states[i], infection);

  Exprs entries(dynamics.states.size(), 0);
  Exprs transfers = entries;
  for (const Flow& flow : dynamics.model.flows) {
    if (!flow.to || std::ranges::count(positive, *flow.to) == 0) continue;
    if (!flow.from || !dynamics.is_carrier[*flow.from]) {
      entries[*flow.to] += flow.amount;
    } else {
      const Expr source = dynamics.states[*flow.from];
      transfers[*flow.to] += expr::Substitution(everywhere).set(source, source)(flow.amount);
    }
  }
  Exprs exposure = everywhere(pick(entries, positive));
  for (std::size_t k = 0; k < positive.size(); ++k) {
    exposure[k] = dynamics.model.states[positive[k]].is_compartment
                      ? exposure[k] + transfers[positive[k]]
                      : 1;
  }
  return exposure;
}

Exprs root_checks(const Dynamics& dynamics, const Indices& positive, const Flags& absent) {
  Exprs checks = exposures(dynamics, positive);
  checks.emplace_back(0);
  for (const std::size_t i : indices_of(absent)) checks.back() += abs(dynamics.changes[i]);
  return dynamics.without(absent, checks);
}

}  // namespace

Support::Support(const Dynamics& dynamics, const Indices& positive)
    : positive_(positive),
      absent_(absent_states(dynamics, positive)),
      states_(unmarked(dynamics.active, absent_)),
      frozen_(frozen_states(dynamics, absent_)),
      drifting_(unmarked(indices_of(dynamics.is_idle), frozen_)),
      living_(positive.empty() ? living_states(dynamics, states_) : positive),
      find_totals_(dynamics, states_),
      newton_(dynamics, states_),
      checks_(dynamics, root_checks(dynamics, positive, absent_)) {}

Setting Support::setting(const Matrix& inputs, const Matrix& sizes, const Matrix& anchor) const {
  return {inputs, sizes, anchor, find_totals_(inputs, sizes)};
}

void Support::solve(const Setting& setting, Attempts& attempts) const {
  newton_(setting, attempts);
  const Matrix checks = checks_(setting.inputs.pick_rows(attempts.points), attempts.states);
  const Indices zeros = indices_of(absent_);
  for (std::size_t k = 0; k < attempts.points.size(); ++k) {
    if (attempts.endings[k] != Ending::converged) continue;
    const std::span root = attempts.states[k];
    if (!is_genuine(root, setting.sizes[attempts.points[k]], checks[k])) {
      attempts.endings[k] = Ending::left;
    }
    for (const std::size_t i : zeros) root[i] = 0;
    for (const std::size_t i : drifting_) root[i] = NAN;
  }
}

bool Support::is_genuine(std::span<const double> root, std::span<const double> sizes,
                         std::span<const double> checks) const {
  for (std::size_t k = 0; k < positive_.size(); ++k) {
    if (root[positive_[k]] == 0 && checks[k] != 0 && sizes[positive_[k]] > 0) return false;
  }
  const auto is_alive = [&](std::size_t i) { return std::abs(root[i]) > 1e-15 * sizes[i]; };
  return checks.back() == 0 && (living_.empty() || std::ranges::any_of(living_, is_alive));
}

}  // namespace episweep
