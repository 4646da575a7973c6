#include "kernels/ode/integrator.hpp"

#include <algorithm>
#include <numeric>

namespace episweep::ode {
namespace {

// Steps read the span and their own length from rows, which the start fills.
Prepared with_stored_span(const Problem& original, Builder& builder, Program& start) {
  Prepared problem = prepare_for_lanes(original);
  const auto store = [&](Expr& value) {
    if (!value.is_constant()) value = builder.store(value, start);
  };
  store(problem.system.start);
  store(problem.system.until);
  if (problem.settings.step) store(*problem.settings.step);
  return problem;
}

Expr all_finite(const Exprs& values) {
  Expr largest = 0;
  for (const Expr value : values) largest += abs(value);
  return is_finite(largest);
}

}  // namespace

Integrator::Integrator(const Problem& original)
    : builder(*original.system.graph),
      problem(with_stored_span(original, builder, span_)),
      step(problem, builder),
      scheme(make_scheme(problem.settings.method, problem.system.is_discrete, step, builder)),
      control(make_control(problem, step, scheme, builder)),
      path(problem, step, scheme),
      events(problem, path, builder, watch),
      recorders(make_recorders(problem, path, builder, watch)),
      inputs(builder.layout().rows(problem.system.inputs)),
      states(builder.layout().rows(step.y_new)),
      max_steps(double(problem.settings.max_steps.value_or(has_fixed_steps(problem) ? 1e8 : 1e6))),
      until(builder.store(problem.system.until, watch.start)),
      steps_to_review(builder.store(steps_per_review, watch.start)),
      lowest(builder.variable()),
      alert(builder.variable()),
      stiffness(builder.variable()),
      start(builder.compile(builder.masked(followed_by(span_, start_program())))),
      restart(builder.compile(builder.masked(restart_program()))),
      mend(builder.compile(builder.masked(mend_program()))),
      measure_stiffness(builder.compile(Program().set(stiffness, control.stiffness))) {
  freeze = builder.compile(
      builder.masked({problem.frozen.targets, path.restarted(problem.frozen.values)}));
  freeze.then(builder.compile(problem.invariants));
  advance = compile_step();  // last, once it is known what the others read
}

std::size_t Integrator::lane_count() const {
  constexpr std::size_t cache_bytes = std::size_t{40} * 1024;
  const std::size_t pack_bytes = builder.layout().row_count() * sizeof(lanes::RowValues);
  return lanes::pack_lanes * std::clamp<std::size_t>(cache_bytes / pack_bytes, 1, 8);
}

Program Integrator::start_program() {
  const System& system = problem.system;
  Program program = Program().set(step.t_new, system.start).set(step.accepted, 1);
  for (std::size_t i = 0; i < system.states.size(); ++i) {
    program.set(step.y_new[i], system.states[i].initial);
  }
  const Expr span = system.until - system.start;
  const Expr length = has_fixed_steps(problem) ? problem.settings.step.value_or(1) : INFINITY;
  const Expr makes_sense = both(both(span >= 0, is_finite(span)), length > 0);
  Expr fault = select(span / length > max_steps, code_of(Status::out_of_steps), 0);
  fault = select(problem.starts_negative, code_of(Status::bad_start), fault);
  fault = select(both(makes_sense, !events.has_bad_timing), fault, code_of(Status::bad_span));
  return program.set(step.fault, fault).set(control.start).set(watch.start);
}

Program Integrator::restart_program() {
  Expr stop = problem.system.until;
  const Expr now = just_after(step.t_new);
  Exprs times = problem.switch_times;
  times.insert(times.end(), watch.stops.begin(), watch.stops.end());
  for (const Expr time : path.restarted(times)) stop = select(time > now, min(time, stop), stop);

  const Expr is_sound = both(all_finite(step.y_new), all_finite(step.slope_new));
  const Program rest = Program()
                           .set(step.stop, stop)
                           .set(step.reach, 1)
                           .set(step.fault, select(either(step.fault, is_sound), step.fault,
                                                   code_of(Status::not_finite)))
                           .set(scheme.restart)
                           .set(control.restart)
                           .set(watch.restart);
  return followed_by(assign(step.slope_new, step.rates_at(step.t_new, step.y_new)), rest);
}

Program Integrator::mend_program() {
  const std::vector<State>& all = problem.system.states;
  Exprs lifted = step.y_new;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i].is_nonnegative) lifted[i] = max(0, lifted[i]);
  }
  const Exprs flows = step.rates_at(step.t_new, lifted);
  Expr is_drained = 0;
  Expr has_overshot = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!all[i].is_nonnegative) continue;
    const Expr debt = -step.y_new[i];
    if (problem.system.is_discrete) {
      is_drained = either(debt > 1e-12 * step.y[i], is_drained);
      continue;
    }
    const Expr is_clear = debt > control.tolerances[i];
    is_drained = either(both(is_clear, flows[i] < 0), is_drained);
    has_overshot = either(both(is_clear, debt > 1e12 * control.floors[i]), has_overshot);
  }
  // A fixed step cannot help overshooting a state that truly runs empty.
  if (!has_fixed_steps(problem) || problem.is_rough) has_overshot = 0;
  const Expr fault = select(is_drained, code_of(Status::drained),
                            select(has_overshot, code_of(Status::step_too_large), 0));
  return assign(step.y_new, lifted).set(step.fault, fault);
}

Kernel Integrator::compile_step() {
  Program carry = assign(step.y, step.y_new).set(assign(step.slope, step.slope_new));
  carry.set(step.t, step.t_new).set(scheme.carry).set(watch.carry);
  const Program begin = followed_by(Builder::where(control.accepted, carry), control.begin);

  Expr least = INFINITY;
  for (std::size_t i = 0; i < step.y_new.size(); ++i) {
    if (!problem.system.states[i].is_nonnegative) continue;
    least = least.is_constant() ? step.y_new[i] : min(least, step.y_new[i]);
  }
  Expr alarm = select(least < 0, 1, step.stop <= step.t_new);
  for (const Expr other : watch.alarms) alarm = select(other, 1, alarm);
  const Program verdict = Program()
                              .set(lowest, least)
                              .set(steps_to_review, steps_to_review - 1)
                              .set(alert, select(steps_to_review <= 1, 1, alarm));
  const Program end = followed_by(Program(control.judge).set(watch.check), verdict);

  std::vector<Program> stages = scheme.stages;
  stages.front() = followed_by(begin, stages.front());
  // The controller is one long chain, which overlaps better with itself than with the rates.
  if (!has_fixed_steps(problem)) stages.emplace_back();
  stages.back() = followed_by(stages.back(), end);
  // A fixed step is short enough to stay in registers throughout. A longer one gains nothing.
  if (has_fixed_steps(problem) && step.has_light_rates()) {
    const Program whole = std::accumulate(stages.begin(), stages.end(), Program(), followed_by);
    return builder.compile(builder.without_unread(whole));
  }
  Kernel kernel;
  std::vector<Kernel> compiled;
  for (const Program& stage : stages) {
    const auto twin = std::ranges::find_if(stages, [&](const Program& other) {
      return std::ranges::equal(stage.targets, other.targets, &Expr::same_as) &&
             std::ranges::equal(stage.values, other.values, &Expr::same_as);
    });
    compiled.push_back(&*twin == &stage ? builder.compile(stage) : compiled[twin - stages.begin()]);
    kernel.then(compiled.back());
  }
  return kernel;
}

}  // namespace episweep::ode
