#include "kernels/ode/events.hpp"

#include <algorithm>

namespace episweep::ode {

Events::Events(const Prepared& problem, const Path& path, Builder& builder, Watch& watch)
    : is_triggered(builder.store(0, watch.restart)),
      firings(builder.store(0, watch.start)),
      fault_(path.step.fault),
      has_fired_(builder.variable()) {
  const Step& step = path.step;
  for (std::size_t i = 0; i < problem.triggers.size(); ++i) {
    add_trigger(problem.triggers[i], problem.trigger_states[i], path, builder, watch);
  }
  for (const Event& event : problem.system.events) {
    if (!event.questions.empty()) {
      clock_.emplace(event, path, builder, watch);
      continue;
    }
    Program firing;
    const Expr fires = both(builder.chosen(), is_due(event, problem, path, builder, watch, firing));
    Program change;
    for (const auto& [state, value] : event.set) change.set(step.y_new[state], value);
    change.set(has_fired_, 1)
        .set(fault_, select(event.overdraws, code_of(Status::drained), fault_));
    if (event.when) change.set(firings, firings + 1);
    firing = builder.masked(firing).set(Builder::where(fires, change));
    firing.values = path.restarted(firing.values);
    round_.then(builder.compile(firing));
  }
  if (!triggers_.empty()) {
    const Program cut =
        assign(step.y_new, path.inside(step.symbols)).set(step.t_new, path.inside(step.time));
    cut_short_.then(builder.compile(Program().set(step.theta, step.reach)))
        .then(builder.compile(builder.masked(Builder::where(step.reach < 1, cut))));
  }
}

// `state` is what the rest of the solver takes the condition to be. Rounding may leave it behind
// the search, and then the next step ends almost at once, so that no change is ever lost.
void Events::add_trigger(Expr condition, Expr state, const Path& path, Builder& builder,
                         Watch& watch) {
  const Crossing crossing(condition, state, path, builder, watch);
  const auto& [first, second] = crossing.changes;
  const Expr whole = path.step.reach;
  const Expr change = select(first.found, first.after, select(second.found, second.after, whole));
  const Expr reach =
      min(whole, select(equal(first.held_before, crossing.held), change, 0) + path.precision);
  const Program shorten = Program().set(path.step.reach, reach).set(is_triggered, 1);
  triggers_.push_back({crossing, builder.compile(builder.masked(shorten))});
}

// Adds to `firing` what the event must remember.
Expr Events::is_due(const Event& event, const Prepared& problem, const Path& path, Builder& builder,
                    Watch& watch, Program& firing) {
  if (event.when) {
    const Variable has_held = builder.store(0, watch.start);
    firing.set(has_held, select(*event.when, 1, 0));
    add_trigger(*event.when, has_held, path, builder, watch);
    return both(!has_held, *event.when);
  }
  const Expr first = event.at.value_or(0);
  const Expr period = event.every.value_or(INFINITY);
  has_bad_timing = either(has_bad_timing, !both(equal(first, first), period > 0));

  const Expr late = problem.system.start - just_after(first);
  const Expr missed = select(late > 0, max(1, -floor(1e-9 - late / period)), 0);
  const Variable count = builder.store(missed, watch.start);
  const Expr time = select(count, first + count * period, first);
  const Expr has_come = time - time_slack * abs(first) <= just_after(problem.system.time);
  watch.stops.push_back(time);
  firing.set(count, count + has_come);
  return has_come;
}

void Events::locate(Block& block, const Lanes& stepped, Lanes& scratch) const {
  for (const Trigger& trigger : triggers_) {
    scratch.clear();
    for (const Lane lane : stepped) {
      if (block.at(trigger.crossing.is_suspected, lane) != 0) scratch.push_back(lane);
    }
    trigger.crossing.locate(block.packs_of(scratch));
    block.run(trigger.shorten, scratch);
  }
}

void Events::fire(Block& block, const Lanes& stopped) const {
  constexpr int most_rounds = 100;
  const auto has_fired = [&](Lane lane) { return block.at(has_fired_, lane) != 0; };
  for (int round = 0; round < most_rounds; ++round) {
    for (const Lane lane : stopped) block.at(has_fired_, lane) = 0;
    block.run(round_, stopped);
    const bool has_rung = clock_ && clock_->ring(block, stopped);
    if (!has_rung && std::ranges::none_of(stopped, has_fired)) return;
  }
  for (const Lane lane : stopped) {
    if (has_fired(lane)) block.at(fault_, lane) = code_of(Status::endless_events).constant();
  }
}

}  // namespace episweep::ode
