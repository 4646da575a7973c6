#include "engine/analysis/trajectory.hpp"

#include "kernels/ode/solver.hpp"

namespace episweep {
namespace {

std::optional<ode::Probe::Kind> probe_kind(Measure measure) {
  using Kind = ode::Probe::Kind;
  switch (measure) {
    case Measure::initial: return Kind::initial;
    case Measure::final: return Kind::final;
    case Measure::at: return Kind::at;
    case Measure::peak: return Kind::peak;
    case Measure::peak_time: return Kind::peak_time;
    case Measure::peak_count: return Kind::peak_count;
    case Measure::trough: return Kind::trough;
    case Measure::trough_time: return Kind::trough_time;
    case Measure::integral: return Kind::integral;
    case Measure::mean: return Kind::mean;
    case Measure::first_time: return Kind::first_time;
    case Measure::last_time: return Kind::last_time;
    case Measure::series: return Kind::series;
    default: return {};
  }
}

}  // namespace

ode::System system_of(const Plan& plan) {
  const Model& model = plan.model;
  ode::System system{.graph = model.graph.get(),
                     .inputs = model.input_symbols(),
                     .time = model.time,
                     .start = plan.solve.start,
                     .until = plan.solve.until.value_or(plan.solve.start),
                     .is_discrete = model.is_discrete};
  for (const State& state : model.states) {
    system.states.push_back(
        {state.symbol, state.initial, state.rate, state.is_compartment, state.is_infected});
  }
  for (const Event& event : model.events) {
    system.events.push_back({event.at, event.every, event.when, event.set});
  }
  return system;
}

ode::Settings settings_of(const Plan& plan) {
  const SolveSettings& solve = plan.solve;
  return {solve.method, solve.rtol, solve.atol, solve.step, solve.max_step, solve.max_steps};
}

Trajectory trajectory_of(const Plan& plan) {
  Trajectory trajectory{
      {.system = system_of(plan), .times = plan.solve.times, .settings = settings_of(plan)}};
  for (std::size_t i = 0; i < plan.quantities.size(); ++i) {
    const Quantity& quantity = plan.quantities[i];
    const auto kind = probe_kind(quantity.measure);
    if (!kind) continue;
    trajectory.problem.probes.push_back(
        {*kind, quantity.subject, quantity.argument, quantity.from, quantity.to});
    trajectory.quantities.push_back(i);
  }
  return trajectory;
}

Worker filling(const std::vector<std::size_t>& quantities, const Worker& solve) {
  return [=](const Batch& batch) {
    Batch probes = batch;
    probes.results.clear();
    for (const std::size_t i : quantities) probes.results.push_back(batch.results[i]);
    solve(probes);
  };
}

Analysis analyse_trajectory(const Trajectory& trajectory) {
  if (trajectory.quantities.empty()) return {};
  const ode::Solver solver(trajectory.problem);
  const auto make_worker = [solver, quantities = trajectory.quantities]() -> Worker {
    return filling(quantities, solver.make_worker());
  };
  if (trajectory.problem.system.is_discrete) return {make_worker};
  return {make_worker, {{"method", std::string(name_of(solver.method()))}}};
}

}  // namespace episweep
