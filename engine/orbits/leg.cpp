#include "engine/orbits/leg.hpp"

#include <algorithm>
#include <cmath>

#include "engine/analysis/trajectory.hpp"
#include "engine/orbits/period.hpp"
#include "engine/points/hash.hpp"
#include "kernels/expr/derivative.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep::orbits {
namespace {

/// The probes, which are followed by a series for each state.
enum Result : std::size_t { growth, collapses, singularities, starting_size, first_series };

/// Recording times must be the same at every point, and the start need not be.
void count_steps_from_zero(ode::System& system) {
  expr::Substitution shift;
  shift.set(system.time, system.time + system.start);
  for (ode::State& state : system.states) state.rate = shift(state.rate);
  for (ode::Event& event : system.events) {
    if (event.at) event.at = *event.at - system.start;
    if (event.when) event.when = shift(*event.when);
    for (auto& [state, value] : event.set) value = shift(value);
  }
  system.start = 0;
}

/// Moves the bound states so that each total stays as it is. Its weights become inputs.
Exprs keeping_totals(Exprs displacement, const Indices& bound, ode::System& system) {
  for (const std::size_t row : bound) {
    displacement[row] = 0;
    for (std::size_t k = 0; k < row; ++k) {
      displacement[row] -= system.inputs.emplace_back(system.graph->variable()) * displacement[k];
    }
  }
  return displacement;
}

Expr add_sum(ode::System& system, Expr term) {
  const Expr total = system.graph->variable();
  system.states.push_back({total, 0, total + term});
  return total;
}

/// A displacement is carried through events as through steps.
void carry_through_events(ode::System& system, const Indices& states, const Exprs& displacement,
                          std::size_t first_added) {
  const Exprs symbols = pick(system.symbols(), states);
  for (ode::Event& event : system.events) {
    for (const auto& [state, value] : decltype(event.set)(event.set)) {
      const std::size_t k = std::ranges::find(states, state) - states.begin();
      if (k == states.size()) continue;
      event.set.emplace_back(first_added + k,
                             derivatives_along({&value, 1}, symbols, displacement).front());
    }
  }
}

/// Adds a displacement that each step stretches and then scales back to length 1. Returns the
/// subjects of `growth`, `collapses` and `singularities`.
Exprs add_displacement(ode::System& system, const Indices& states, const Indices& bound,
                       double steps) {
  const Exprs symbols = pick(system.symbols(), states);
  const Exprs rates = pick(system.rates(), states);
  Exprs carried;
  Exprs arbitrary;
  for (std::size_t k = 0; k < states.size(); ++k) {
    carried.push_back(system.graph->variable());
    arbitrary.emplace_back(0.5 + std::ldexp(random_bits(1, k), -64));
  }
  const Exprs displacement = keeping_totals(carried, bound, system);
  Expr square = 0;
  for (const Expr part : displacement) square += part * part;

  const Exprs stretched = derivatives_along(rates, symbols, displacement);
  const Expr is_defined = is_finite(sum(stretched));
  const Expr is_kept = both(square > 0, is_defined);
  const Expr shrinking = 1 / sqrt(square);
  const std::size_t first_added = system.states.size();
  for (std::size_t k = 0; k < states.size(); ++k) {
    system.states.push_back(
        {carried[k], arbitrary[k], select(is_kept, stretched[k] * shrinking, arbitrary[k])});
  }
  carry_through_events(system, states, displacement, first_added);

  // Weights that fade in and out: on a cycle, the average then converges as 1 / steps³.
  const Expr progress = max(0, system.time / steps - 1);
  const Expr hump = progress * (1 - progress);
  const Expr weight = hump * hump * (30 / steps);
  return {add_sum(system, weight * select(is_kept, log(square) / 2, 0)),
          add_sum(system, select(square > 0, 0, weight)),
          add_sum(system, select(is_defined, 0, weight))};
}

ode::Problem leg_problem(const Plan& plan, const Indices& states, const Indices& bound,
                         LegLength length) {
  ode::Problem problem{.system = system_of(plan)};
  ode::System& system = problem.system;
  count_steps_from_zero(system);
  const std::size_t end = 2 * length.steps;
  system.until = static_cast<double>(end);
  problem.settings.max_steps = 4 * end;
  for (std::size_t t = end - length.recorded; t < end; ++t) problem.times.push_back(t);

  for (const Expr total : add_displacement(system, states, bound, length.steps)) {
    problem.probes.push_back({ode::Probe::Kind::final, total});
  }
  Expr size = 0;
  for (const std::size_t i : states) size += abs(system.states[i].symbol);
  problem.probes.push_back({ode::Probe::Kind::initial, size});
  for (const std::size_t i : states) {
    problem.probes.push_back({ode::Probe::Kind::series, system.states[i].symbol});
  }
  return problem;
}

Attractor attractor_at(std::size_t point, const std::vector<Matrix>& results, Status status) {
  if (status != Status::ok) return {status, NAN, NAN};
  const auto value = [&](Result result) { return results[result][point].front(); };
  Stretch stretch;
  for (const Matrix& series : std::span(results).subspan(first_series)) {
    stretch.push_back(series[point]);
  }
  const double exponent = value(collapses) > 0 ? -INFINITY : value(growth);
  return {status, value(singularities) > 0 ? NAN : exponent,
          period_of(stretch, value(starting_size))};
}

}  // namespace

Leg::Leg(const Plan& plan, const Indices& states, const Indices& bound, LegLength length)
    : state_count_(states.size()),
      length_(length),
      solver_(leg_problem(plan, states, bound, length)) {}

std::vector<Attractor> Leg::operator()(const Matrix& inputs) const {
  const std::size_t most = std::clamp<std::size_t>(512 / state_count_, 8, 64);  // to bound memory
  const Worker solve = solver_.make_worker();
  std::vector<Matrix> results(first_series, Matrix(most, 1));
  results.resize(first_series + state_count_,
                 Matrix(std::min(most, inputs.rows()), length_.recorded));

  std::vector<Attractor> attractors;
  Matrix columns(inputs.columns(), most);
  while (attractors.size() < inputs.rows()) {
    const std::size_t first = attractors.size();
    std::vector<Status> status(std::min(most, inputs.rows() - first), Status::ok);
    Batch batch{.count = status.size(), .status = status};
    for (std::size_t j = 0; j < inputs.columns(); ++j) {
      for (std::size_t i = 0; i < batch.count; ++i) columns[j][i] = inputs[first + i][j];
      batch.inputs.push_back(columns[j].data());
    }
    for (Matrix& result : results) batch.results.push_back(result.values().data());
    solve(batch);
    for (std::size_t i = 0; i < batch.count; ++i) {
      attractors.push_back(attractor_at(i, results, status[i]));
    }
  }
  return attractors;
}

}  // namespace episweep::orbits
