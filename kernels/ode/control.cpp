#include "kernels/ode/control.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "kernels/expr/approximate.hpp"
#include "kernels/expr/derivative.hpp"
#include "kernels/expr/magnitude.hpp"

namespace episweep::ode {
namespace {

constexpr double floor_of_zero = 1e-12;  // as a share of all the states together
constexpr double time_blur = 1e-11;      // how far a jump may be misplaced, as a share of the time

Exprs make_floors(const Prepared& problem, const Step& step, Builder& builder, Program& restart) {
  const std::vector<State>& states = problem.system.states;
  const Settings& settings = problem.settings;
  Exprs floors(states.size(), settings.atol.value_or(0));
  if (settings.atol.value_or(0) > 0) return floors;

  Expr total = 0;
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (!states[i].is_logarithm) total += abs(step.y_new[i]);
  }
  const Expr granted = floor_of_zero * settings.rtol * total + error_floor;
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (states[i].is_logarithm || states[i].rate.is(0)) continue;
    floors[i] = builder.store(select(step.y_new[i], error_floor, granted), restart);
  }
  return floors;
}

Exprs make_tolerances(const Prepared& problem, const Step& step, const Exprs& floors) {
  const double rtol = problem.settings.rtol;
  const bool is_relative = problem.settings.atol.value_or(0) == 0;
  const expr::Substitution at_new_end = step.at_new_end();
  const Exprs terms = at_new_end(expr::magnitudes(step.rates));
  Exprs tolerances;
  for (std::size_t i = 0; i < floors.size(); ++i) {
    const State& state = problem.system.states[i];
    Expr size = max(state.is_nonnegative ? step.y[i] : abs(step.y[i]), abs(step.y_new[i]));
    if (!state.typical_size.is(0)) size = max(at_new_end(state.typical_size), size);
    Expr tolerance = state.is_logarithm ? rtol : floors[i] + rtol * size;
    if (is_relative && problem.is_rough) {
      const Expr speed = max(abs(step.slope[i]), abs(step.slope_new[i]));
      tolerance += time_blur * (step.t_new - problem.system.start) * speed;
    }
    // A difference of two flows that balance is all rounding error.
    if (is_relative && !state.is_nonnegative && !state.is_logarithm && state.typical_size.is(0)) {
      const bool is_implicit = problem.settings.method == Method::rosenbrock;
      const Expr damping = is_implicit ? abs(at_new_end(derivative(state.rate, state.symbol))) : 0;
      tolerance += 16 * DBL_EPSILON * step.h * terms[i] / (1 + step.h * damping);
    }
    tolerances.push_back(tolerance);
  }
  return tolerances;
}

// A sum of squares, since a maximum would drop a NaN.
Expr squared_norm(const Exprs& values, const Exprs& scales) {
  Expr total = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Expr ratio =
        scales[i].is_constant() ? values[i] * (1 / scales[i]) : values[i] / scales[i];
    total += ratio * ratio;
  }
  return total;
}

bool looks_between_steps(const Prepared& problem) {
  const auto is_at_an_end = [](const Probe& probe) {
    return probe.kind == Probe::Kind::initial || probe.kind == Probe::Kind::final;
  };
  return !std::ranges::all_of(problem.probes, is_at_an_end) || !problem.triggers.empty() ||
         std::ranges::any_of(problem.system.events, [](const Event& e) { return bool(e.when); });
}

// A guess from the fastest relative rate. The controller mends it within a few steps.
Expr first_length(const Prepared& problem, const Step& step, int order) {
  const Settings& settings = problem.settings;
  Expr fastest = 0;
  for (std::size_t i = 0; i < step.y.size(); ++i) {
    const Expr size = abs(step.y_new[i]) + settings.atol.value_or(0) / settings.rtol;
    const Expr rate = problem.system.states[i].is_logarithm
                          ? abs(step.slope_new[i])
                          : select(size, abs(step.slope_new[i]) / size, 0);
    fastest = max(rate, fastest);
  }
  const Expr span = problem.system.until - problem.system.start;
  return max(1e-12 * span, min(2 * std::pow(settings.rtol, 1.0 / order) / fastest, span / 16));
}

// The proportional-integral rule of Gustafsson, on logarithms that are good to two digits.
void adapt(const Prepared& problem, const Step& step, int order, Expr error, Builder& builder,
           Control& control) {
  constexpr double safety = 0.9;
  constexpr double most_growth = 10;
  const double memory = 0.2 / order;
  const double gain = 1.0 / order - 0.75 * memory;
  const Variable wanted = builder.store(0, control.start);
  const Variable earlier = builder.store(-8, control.start);

  control.restart.set(wanted, min(select(wanted, wanted, first_length(problem, step, order)),
                                  problem.longest_step));
  const Expr t_new = select(step.stop < step.t + 1.01 * wanted, step.stop, step.t + wanted);
  control.begin.set(step.t_new, t_new).set(step.h, t_new - step.t);

  const Expr level = expr::rough_log2(error);
  const Expr exponent = memory / 2 * earlier + std::log2(safety) - gain / 2 * level;
  Expr length = min(step.h * expr::rough_exp2(max(exponent, -2.5)), most_growth * wanted);
  if (!problem.longest_step.is(INFINITY)) length = min(length, problem.longest_step);
  control.judge.set(control.error, error)
      .set(step.accepted, error <= 1)
      .set(wanted, length)
      .set(earlier, min(max(level, -26), 0));
  control.accepted = step.accepted;
}

// Steps keep to the grid start + n · length; a stop between two of its times splits one.
void keep_to_grid(const Prepared& problem, const Step& step, Builder& builder, Control& control) {
  constexpr double grid_slack = 1e-6;
  const Expr start = problem.system.start;
  const Expr length = problem.settings.step.value_or(1);
  const Expr frequency = builder.store(1 / length, control.start);
  const Expr tick = start + floor((step.t - start) * frequency + (1 + grid_slack)) * length;
  const Expr t_new = select(step.stop <= tick + grid_slack * length, step.stop, tick);
  control.begin.set(step.t_new, t_new).set(step.h, t_new - step.t);
}

}  // namespace

Control make_control(const Prepared& problem, const Step& step, const Scheme& scheme,
                     Builder& builder) {
  Control control{.accepted = 1, .error = builder.variable()};
  control.floors = make_floors(problem, step, builder, control.restart);
  control.tolerances = make_tolerances(problem, step, control.floors);
  if (problem.system.is_discrete) {
    control.begin.set(step.t_new, step.t + 1);
    control.start.set(step.h, 1);
  } else if (is_adaptive(problem.settings.method)) {
    Expr error = squared_norm(scheme.error, control.tolerances);
    if (looks_between_steps(problem)) error += squared_norm(scheme.dense_error, control.tolerances);
    adapt(problem, step, scheme.error_order, error, builder, control);
  } else {
    keep_to_grid(problem, step, builder, control);
  }
  if (!scheme.state_gap.empty()) {
    control.stiffness = step.h * sqrt(squared_norm(scheme.slope_gap, control.tolerances) /
                                      squared_norm(scheme.state_gap, control.tolerances));
  }
  return control;
}

}  // namespace episweep::ode
