#include "engine/equilibria/newton_step.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/equilibria/totals.hpp"
#include "kernels/expr/approximate.hpp"
#include "kernels/expr/derivative.hpp"
#include "kernels/expr/magnitude.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

constexpr double most_iterations = 45;  // after any damping
constexpr double most_refusals = 12;
constexpr double least_damping = 2e-6;
// A step this small is the last: the error after it is about its square.
constexpr double last_step = 1e-7;
// As a share of the population. Below it, a strain cannot be told from one at its threshold.
constexpr double least_infection = 1e-11;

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

// Turns the step into the one for the equations divided by the distance from a known root, which
// then repels (Brown and Gearhart, 1971). It is 1 if that root is NaN.
Expr repulsion(const Exprs& x, const Exprs& steps, const Exprs& shunned, const Exprs& sizes) {
  Expr approach = 0;
  Expr squared_distance = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Expr weight = 1 / (abs(shunned[i]) + 1e-5 * sizes[i]);
    const Expr offset = (x[i] - shunned[i]) * weight;
    approach += offset * steps[i] * weight;
    squared_distance += offset * offset;
  }
  return select(is_finite(squared_distance), squared_distance / (squared_distance + approach), 1);
}

// Where the unknowns go next, and the root itself if this step is the last.
struct Moves {
  Exprs next;
  Exprs root;
  Stepper stepper;
  Expr is_refused = 0;  // a strain that is already tiny wants to be negative

  void add(Expr value, Expr step, Expr size, bool is_nonnegative) {
    next.push_back(is_nonnegative ? stepper.above_zero(value, step, size)
                                  : stepper.freely(value, step, size));
    const Expr last = value + step;
    root.push_back(
        select(is_nonnegative ? last > 1e-15 * size : abs(last) > 1e-18 * size, last, 0));
  }

  void add_member(Expr value, Expr step, Expr total, Expr growth, Expr size) {
    const Expr part = value / total;
    next.push_back(stepper.above_zero(total, growth, size, 1e-2 * least_infection * size) *
                   stepper.above_zero(part, (step - part * growth) / total, 1));
    const Expr is_present =
        both(total + growth > least_infection * size, value + step > 1e-15 * total);
    root.push_back(select(is_present, value + step, 0));
    is_refused = either(is_refused, both(total < 1e-7 * size, total + growth < 0));
  }
};

Expr total_of(const Exprs& x, const Indices& strain) {
  return expr::sum(pick(x, strain)) + 1e-100;
}

// Decides whether the attempt has ended, and if not, how much to damp its next step.
void add_verdict(NewtonStep& step, const Exprs& x, const Exprs& steps, const Moves& moves) {
  const Expr iteration = step.iteration;
  const Expr damping = step.damping;
  const Expr deadline = iteration.node()->graph->variable();
  const Expr refusals = iteration.node()->graph->variable();
  const Expr due = select(both(iteration, !damping), deadline, iteration + most_iterations);
  const Expr refused = select(iteration, refusals, 0) + moves.is_refused;
  step.advance.set(iteration, iteration + 1).set(deadline, due).set(refusals, refused);

  const auto& [error, movement, pressure] = moves.stepper;
  const Expr has_converged = both(!damping, error <= last_step);
  const Expr has_left =
      either(both(!damping, min(pressure, 0.1) > 4 * movement), refused > most_refusals);
  const auto code = [](Ending ending) { return Expr(static_cast<double>(ending)); };
  Expr verdict = select(step.closest < 100 * last_step, code(Ending::stalled), code(Ending::lost));
  verdict = select(iteration < due, code(Ending::none), verdict);
  verdict =
      select(has_converged, code(Ending::converged), select(has_left, code(Ending::left), verdict));
  step.advance.set(step.ending, select(is_finite(expr::sum(steps)), verdict, code(Ending::lost)));

  Exprs relative_steps;
  for (std::size_t i = 0; i < x.size(); ++i) {
    step.advance.set(x[i], select(has_converged, moves.root[i], moves.next[i]));
    relative_steps.push_back(abs(share(steps[i], x[i])));
  }
  step.advance.set(step.closest,
                   select(damping, step.closest, min(largest(relative_steps), step.closest)));

  // It aims at steps of half the values, under a ceiling that ends the damping in good time. Too
  // long a step is drawn to saddles as well, and shows in the sign of the determinant.
  Expr sign = 1;
  for (std::size_t i = 0; i < x.size(); ++i)
    sign = select(step.augmented[i * (x.size() + 2)] < 0, sign, -sign);
  const Expr ceiling = 8 * expr::rough_exp2(-0.25 * iteration);
  const Expr lighter = min(ceiling, damping * select(sign < 0, 8, max(0.1, min(2, 2 * error))));
  step.advance.set(damping, select(lighter > least_damping, lighter, 0));
}

}  // namespace

NewtonStep::NewtonStep(const Dynamics& dynamics, const Indices& states) {
  const std::size_t n = states.size();
  const auto variable = [&] { return dynamics.model.graph->variable(); };
  for (Expr* own : {&iteration, &damping, &closest, &ending}) *own = variable();
  std::generate_n(std::back_inserter(sizes), n, variable);
  std::generate_n(std::back_inserter(shunned), n, variable);
  std::generate_n(std::back_inserter(augmented), n * (n + 1), variable);

  const Exprs x = pick(dynamics.states, states);
  const Exprs changes = dynamics.without(all_but(dynamics, states), pick(dynamics.changes, states));
  const Exprs rounding = expr::magnitudes(changes);
  const Exprs jacobian = expr::jacobian(changes, x);
  const Exprs size = current_sizes(dynamics, states, sizes);
  const std::vector<Indices> strains = strains_of(dynamics, states, changes, jacobian);

  Exprs steps;
  for (std::size_t i = 0; i < n; ++i) {
    const Expr scale = 1 / (strains[i].empty() ? size[i] : total_of(x, strains[i]));
    Exprs row(&jacobian[i * n], &jacobian[i * n] + n);
    row[i] -= damping * abs(expr::magnitudes({&row[i], 1}).front());
    for (const std::size_t j : strains[i]) row[j] -= changes[i] * scale;
    // A residual of pure rounding counts as none, so an ill-conditioned root converges too.
    row.push_back(select(abs(changes[i]) <= 1e-15 * rounding[i], 0, -changes[i]));
    for (std::size_t j = 0; j <= n; ++j) linearise.set(augmented[i * (n + 1) + j], row[j] * scale);
    steps.push_back(augmented[i * (n + 1) + n]);
  }
  const Expr stretch = repulsion(x, steps, shunned, sizes);
  for (Expr& step : steps) step = step * stretch;

  Moves moves;
  for (std::size_t i = 0; i < n; ++i) {
    const Indices& strain = strains[i];
    if (strain.empty()) {
      moves.add(x[i], steps[i], size[i], dynamics.is_nonnegative[states[i]]);
    } else {
      moves.add_member(x[i], steps[i], total_of(x, strain), expr::sum(pick(steps, strain)),
                       largest(pick(size, strain)));
    }
  }
  add_verdict(*this, x, steps, moves);
}

}  // namespace episweep
