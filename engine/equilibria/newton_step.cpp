#include "engine/equilibria/newton_step.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/equilibria/totals.hpp"
#include "kernels/expr/derivative.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

constexpr double kMostIterations = 80;
constexpr double kLeastDamping = 2e-6;
// A step this small is the last: the error after it is about its square.
constexpr double kLastStep = 1e-7;
// As a share of the population. Below it, a strain cannot be told from one at its threshold.
constexpr double kLeastInfection = 1e-11;

// For each state, the carriers that can give rise to it while infection is rare, itself included.
// Empty unless those stay at zero once they are all there.
std::vector<Indices> strains_of(const Dynamics& dynamics, const Indices& states,
                                const Exprs& changes, const Exprs& jacobian) {
  const std::size_t n = states.size();
  const Exprs while_rare = dynamics.without(dynamics.is_carrier, jacobian);
  std::vector<Indices> strains(n);
  std::map<Indices, bool> stays_absent;
  for (std::size_t i = 0; i < n && dynamics.is_carrier[states[i]]; ++i) {
    Flags is_member(dynamics.states.size());
    is_member[states[i]] = true;
    Indices members{i};
    for (std::size_t k = 0; k < members.size(); ++k) {
      for (std::size_t j = 0; j < n && dynamics.is_carrier[states[j]]; ++j) {
        if (is_member[states[j]] || while_rare[members[k] * n + j].is(0)) continue;
        is_member[states[j]] = true;
        members.push_back(j);
      }
    }
    std::ranges::sort(members);
    if (!stays_absent.contains(members)) {
      stays_absent[members] = std::ranges::all_of(
          dynamics.without(is_member, pick(changes, members)), [](Expr e) { return e.is(0); });
    }
    if (stays_absent[members]) strains[i] = members;
  }
  return strains;
}

// They follow the iterate, which may be far from where it started.
Exprs current_sizes(const Dynamics& dynamics, const Indices& states, const Exprs& start_sizes) {
  Exprs totals(dynamics.states.size(), 0);
  const Exprs present = dynamics.without(all_but(dynamics, states), dynamics.states);
  for (const Indices& population : dynamics.populations) {
    Expr total = 0;
    for (const std::size_t i : population) total += abs(present[i]);
    for (const std::size_t i : population) totals[i] = total;
  }
  Exprs sizes = pick(totals, states);
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    sizes[i] += (dynamics.is_nonnegative[states[i]] ? 1e-6 : 1) * start_sizes[i];
  }
  return sizes;
}

Expr largest(const Exprs& values) {
  Expr result = 0;
  for (const Expr value : values) result = max(result, value);
  return result;
}

// Takes steps within bounds, and keeps track of how they went.
struct Stepper {
  Expr error = 0;     // the longest step wanted, relative to the value
  Expr movement = 0;  // the longest step taken, relative to the size
  Expr pressure = 0;  // how far below zero a value that is already tiny wants to go

  Expr freely(Expr value, Expr step, Expr size) {
    const Expr taken = max(-10 * size, min(10 * size, step));
    error = max(error, abs(step) / (abs(value) + 1e-5 * size));
    movement = max(movement, abs(taken) / size);
    return value + taken;
  }

  // Instead of crossing zero it shrinks, the faster the smaller it is.
  Expr above_zero(Expr value, Expr step, Expr size, Expr least = 0) {
    const Expr part = value / size;
    const Expr shrunk = max(value * max(1e-4, min(0.1, sqrt(part))), least);
    const Expr next = max(shrunk, value + min(10 * size, step));
    error = max(error, abs(step) / (value + 1e-5 * size));
    movement = max(movement, abs(next - value) / size);
    pressure = max(pressure, select(part < 1e-7, -(value + step) / size, 0));
    return next;
  }
};

Expr ending_code(Ending ending) {
  return static_cast<double>(ending);
}

}  // namespace

NewtonStep::NewtonStep(const Dynamics& dynamics, const Indices& states) {
  expr::Graph& graph = *dynamics.model.graph;
  const std::size_t n = states.size();
  for (Expr* variable : {&iteration, &damping, &closest, &ending}) *variable = graph.variable();
  std::generate_n(std::back_inserter(sizes), n, [&] { return graph.variable(); });
  std::generate_n(std::back_inserter(augmented), n * (n + 1), [&] { return graph.variable(); });

  const Exprs x = pick(dynamics.states, states);
  const Exprs changes = dynamics.without(all_but(dynamics, states), pick(dynamics.changes, states));
  const Exprs rounding = magnitudes(changes);
  const Exprs jacobian = expr::jacobian(changes, x);
  const Exprs size = current_sizes(dynamics, states, sizes);
  const std::vector<Indices> strains = strains_of(dynamics, states, changes, jacobian);

  Exprs steps;
  for (std::size_t i = 0; i < n; ++i) {
    const Expr scale =
        strains[i].empty() ? 1 / size[i] : share(1, expr::sum(pick(x, strains[i])) + 1e-100);
    Exprs row(&jacobian[i * n], &jacobian[i * n] + n);
    for (const std::size_t j : strains[i]) row[j] -= changes[i] * scale;
    row[i] -= damping * abs(magnitudes({&jacobian[i * n + i], 1}).front());
    // A residual of pure rounding counts as none, so an ill-conditioned root converges too.
    row.push_back(select(abs(changes[i]) <= 1e-15 * rounding[i], 0, -changes[i]));
    for (std::size_t j = 0; j <= n; ++j) linearise.set(augmented[i * (n + 1) + j], row[j] * scale);
    steps.push_back(augmented[i * (n + 1) + n]);
  }

  Stepper stepper;
  Exprs next(n);
  Exprs root(n);
  for (std::size_t i = 0; i < n; ++i) {
    root[i] = x[i] + steps[i];
    if (!dynamics.is_nonnegative[states[i]]) {
      next[i] = stepper.freely(x[i], steps[i], size[i]);
      root[i] = select(abs(root[i]) > 1e-18 * size[i], root[i], 0);
    } else if (strains[i].empty()) {
      next[i] = stepper.above_zero(x[i], steps[i], size[i]);
      root[i] = select(root[i] > 1e-15 * size[i], root[i], 0);
    } else {
      const Expr total = expr::sum(pick(x, strains[i])) + 1e-100;
      const Expr growth = expr::sum(pick(steps, strains[i]));
      const Expr room = largest(pick(size, strains[i]));
      const Expr part = x[i] / total;
      next[i] = stepper.above_zero(total, growth, room, 1e-2 * kLeastInfection * room) *
                stepper.above_zero(part, (steps[i] - part * growth) / total, 1);
      const Expr is_present =
          both(total + growth > kLeastInfection * room, root[i] > 1e-15 * total);
      root[i] = select(is_present, root[i], 0);
    }
  }

  const Expr has_converged = both(!damping, stepper.error <= kLastStep);
  for (std::size_t i = 0; i < n; ++i) advance.set(x[i], select(has_converged, root[i], next[i]));
  Expr verdict =
      select(closest < 100 * kLastStep, ending_code(Ending::stalled), ending_code(Ending::lost));
  verdict = select(iteration < kMostIterations, ending_code(Ending::none), verdict);
  verdict = select(both(!damping, stepper.pressure > 4 * stepper.movement),
                   ending_code(Ending::left), verdict);
  verdict = select(has_converged, ending_code(Ending::converged), verdict);
  advance.set(ending, select(is_finite(expr::sum(steps)), verdict, ending_code(Ending::lost)));
  advance.set(iteration, iteration + 1);
  advance.set(closest, select(damping, closest, min(stepper.error, closest)));
  const Expr lighter = damping * max(0.1, min(0.7, stepper.error));
  advance.set(damping, select(lighter > kLeastDamping, lighter, 0));
}

}  // namespace episweep
