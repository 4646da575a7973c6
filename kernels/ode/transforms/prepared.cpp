#include "kernels/ode/transforms/prepared.hpp"

#include <algorithm>

#include "kernels/expr/hoist.hpp"
#include "kernels/ode/transforms/logarithms.hpp"
#include "kernels/ode/transforms/switches.hpp"

namespace episweep::ode {
namespace {

using Kind = Probe::Kind;

// Only whole steps exist, so spans and windows shrink to the steps within them.
void round_to_steps(Problem& problem) {
  const Expr start = problem.system.start;
  const auto down = [&](Expr time) { return start + floor(just_after(time) - start); };
  const auto up = [&](Expr time) { return start - floor(just_after(start) - time); };
  problem.system.until = down(problem.system.until);
  for (Probe& probe : problem.probes) {
    if (probe.from) probe.from = up(*probe.from);
    if (probe.to) probe.to = down(*probe.to);
  }
}

// Returns the states that it adds.
std::vector<std::size_t> turn_integrals_into_states(Problem& problem) {
  System& system = problem.system;
  std::vector<std::size_t> added;
  for (Probe& probe : problem.probes) {
    if (probe.kind != Kind::integral && probe.kind != Kind::mean) continue;
    Expr integrand = probe.subject;
    if (probe.from) integrand = select(*probe.from <= system.time, integrand, 0);
    if (probe.to) integrand = select(system.time < *probe.to, integrand, 0);
    const Expr total = system.graph->variable();
    added.push_back(system.states.size());
    system.states.push_back({total, 0, system.is_discrete ? total + integrand : integrand});

    const Expr length = min(system.until, probe.to.value_or(system.until)) -
                        max(system.start, probe.from.value_or(system.start));
    probe = {.subject = probe.kind == Kind::mean ? total / max(0, length) : total};
  }
  return added;
}

void note_overdrafts(Prepared& problem) {
  const std::vector<State>& states = problem.system.states;
  for (const State& state : states) {
    if (!state.is_nonnegative) continue;
    problem.starts_negative = either(state.initial < 0, problem.starts_negative);
  }
  for (Event& event : problem.system.events) {
    for (auto& [index, value] : event.set) {
      if (!states[index].is_nonnegative) continue;
      // Taking all of a state may leave a rounding error.
      event.overdraws = either(value < -1e-12 * states[index].symbol, event.overdraws);
      value = max(0, value);
    }
  }
}

// An undershoot reads as zero under a power, a root or a logarithm, where it would give NaN.
// Elsewhere it does no harm, and clamping would only cost time.
void clamp_under_powers(Prepared& problem) {
  using expr::Op;
  Exprs bases;
  for (const expr::Node* node : expr::nodes_under(problem.system.rates())) {
    if (node->op == Op::pow || node->op == Op::sqrt || node->op == Op::log) {
      bases.push_back(node->operands[0]);
    }
  }
  const auto under_powers = expr::nodes_under(bases);
  expr::Substitution clamp;
  for (const State& state : problem.system.states) {
    if (!state.is_nonnegative) continue;
    if (std::ranges::find(under_powers, state.symbol.node()) == under_powers.end()) continue;
    clamp.set(state.symbol, max(0, state.symbol));
    problem.is_rough = true;
  }
  transform(moving_places(problem), clamp);
}

// Where undershoots are to be expected, no result shows one.
void clamp_subjects(Prepared& problem) {
  expr::Substitution clamp;
  for (const State& state : problem.system.states) {
    if (state.is_nonnegative) clamp.set(state.symbol, max(0, state.symbol));
  }
  std::vector<Expr*> subjects;
  for (Probe& probe : problem.probes) subjects.push_back(&probe.subject);
  transform(subjects, clamp);
}

void hoist_invariants(Prepared& problem) {
  System& system = problem.system;
  Exprs varying = system.symbols();
  varying.push_back(system.time);
  std::vector<Expr*> places = stepped_places(problem);
  for (Expr& trigger : problem.triggers) places.push_back(&trigger);
  places.push_back(&problem.longest_step);
  transform(places, [&](const Exprs& roots) { return hoist(roots, varying, problem.invariants); });
}

}  // namespace

Prepared prepare_for_lanes(const Problem& problem) {
  Prepared prepared{problem};
  const Settings& settings = problem.settings;
  if (settings.max_step) prepared.longest_step = *settings.max_step;

  if (problem.system.is_discrete) round_to_steps(prepared);
  const std::vector<std::size_t> integrals = turn_integrals_into_states(prepared);
  note_overdrafts(prepared);
  if (!problem.system.is_discrete) {
    freeze_switches(prepared, integrals);
    // Whoever asks for Euler's or the classical scheme wants its own numbers.
    const bool is_plain = settings.method == Method::euler || settings.method == Method::rk4;
    if (!settings.atol && !is_plain) take_logarithms(prepared);
    clamp_under_powers(prepared);
    if (prepared.is_rough || settings.atol) clamp_subjects(prepared);
  }
  hoist_invariants(prepared);
  return prepared;
}

bool is_sample(const Probe& probe) {
  return probe.kind == Kind::initial || probe.kind == Kind::final || probe.kind == Kind::at ||
         probe.kind == Kind::series;
}

std::vector<Expr*> stepped_places(Problem& problem) {
  std::vector<Expr*> places;
  for (State& state : problem.system.states) {
    places.insert(places.end(), {&state.rate, &state.typical_size});
  }
  for (Event& event : problem.system.events) {
    if (event.when) places.push_back(&*event.when);
  }
  for (Probe& probe : problem.probes) {
    if (!is_sample(probe)) places.push_back(&probe.subject);
  }
  return places;
}

std::vector<Expr*> moving_places(Prepared& problem) {
  std::vector<Expr*> places = stepped_places(problem);
  for (Event& event : problem.system.events) {
    for (auto& [state, value] : event.set) places.push_back(&value);
    places.push_back(&event.overdraws);
    for (Expr& question : event.questions) places.push_back(&question);
  }
  for (Probe& probe : problem.probes) {
    if (is_sample(probe)) places.push_back(&probe.subject);
  }
  for (Expr& value : problem.frozen.values) places.push_back(&value);
  for (Expr& trigger : problem.triggers) places.push_back(&trigger);
  return places;
}

}  // namespace episweep::ode
