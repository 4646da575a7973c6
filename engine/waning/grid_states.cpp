#include "engine/waning/grid_states.hpp"

#include <algorithm>

#include "kernels/expr/operations.hpp"

namespace episweep {

GridStates::GridStates(ode::System& system, bool is_first_order)
    : system_(system),
      is_first_order_(is_first_order),
      step_(system.inputs.emplace_back(system.graph->variable())),
      slot_(system.inputs.emplace_back(system.graph->variable())),
      alarm_(add_held(system.start)),
      ticks_(add_held(0)) {}

Expr GridStates::add_held(Expr initial) {
  system_.states.push_back({system_.graph->variable(), initial, 0});
  return system_.states.back().symbol;
}

std::size_t GridStates::index_of(Expr symbol) const {
  const auto is_it = [&](const ode::State& state) { return state.symbol.same_as(symbol); };
  return std::ranges::find_if(system_.states, is_it) - system_.states.begin();
}

Mechanism GridStates::add(std::size_t waning, const Form& form, const Stay& stay,
                          std::size_t compartment) {
  const auto variable = [&] { return system_.graph->variable(); };
  const Expr members = system_.states[compartment].symbol;
  const GridReport<Expr> report{members, variable(), variable(), variable(), variable()};
  const GridOrders<Expr> held{add_held(0), add_held(0), add_held(0)};
  parts_.push_back(
      {waning, form.has_jumps, report, held, {variable(), variable(), variable(), variable()}});

  // A compartment may run empty at the end of a step, and is no better known for that.
  const Expr size = abs(members) + step_ * abs(held.flow_at_end - step_ * held.flow_slope);
  system_.states[compartment].typical_size = size;

  const Expr time_left = system_.start + ticks_ * step_ - system_.time;
  // The first-order scheme removes first, and lets the law take from the rest.
  const Expr of_earlier = is_first_order_ ? held.flow_at_end * (1 - stay.hazard * time_left)
                                          : held.flow_at_end - held.flow_slope * time_left;
  const Expr ageing =
      is_first_order_ ? 0 : report.entered / step_ - stay.hazard * report.age_moment;
  return {report.kept * of_earlier + (is_first_order_ ? 0 : held.early_rate * report.entered),
          {{.symbol = report.kept,
            .initial = 1,
            .rate = -(stay.hazard * report.kept),
            .typical_size = 1},
           {.symbol = report.entered,
            .rate = stay.entering - stay.hazard * report.entered,
            .typical_size = size},
           {.symbol = report.age_moment, .rate = ageing, .typical_size = size},
           {.symbol = report.newcomers}}};
}

Exprs GridStates::released(std::size_t waning_count) const {
  Exprs released(waning_count, 0);
  for (const Part& part : parts_) {
    if (part.has_jumps) released[part.waning] = part.orders.released;
  }
  return released;
}

void GridStates::report(const Exprs& stayed, Exprs& values) const {
  for (const Part& part : parts_) values[index_of(part.report.newcomers)] += stayed[part.waning];
  values[index_of(alarm_)] = system_.time;
}

void GridStates::add_clock(ode::Event on_release, const Exprs& stayed, const Exprs& cohorts) {
  ode::Event clock = std::move(on_release);
  const auto set = [&](Expr symbol, Expr value) {
    clock.set.emplace_back(index_of(symbol), value);
  };
  clock.at = alarm_;
  clock.questions = {slot_, system_.time, ticks_};
  clock.answers = {system_.graph->variable(), system_.graph->variable()};
  const Expr is_same_step = equal(clock.answers[1], ticks_);
  Expr newcomers = 0;
  for (const auto& [waning, has_jumps, report, held, orders] : parts_) {
    clock.questions.insert(clock.questions.end(), {report.members, report.kept, report.entered,
                                                   report.age_moment, report.newcomers});
    clock.answers.insert(clock.answers.end(), {orders.flow_at_end, orders.flow_slope,
                                               orders.early_rate, orders.released});
    set(held.flow_at_end, orders.flow_at_end);
    set(held.flow_slope, orders.flow_slope);
    set(held.early_rate, orders.early_rate);
    set(report.kept, 1);
    set(report.entered, is_same_step * report.entered);
    set(report.age_moment, is_same_step * report.age_moment);
    set(report.newcomers, stayed[waning]);
    newcomers += stayed[waning];
    system_.states[index_of(report.newcomers)].initial = cohorts[waning];
  }
  set(alarm_, select(newcomers > 0, system_.time, clock.answers[0]));
  set(ticks_, clock.answers[1]);
  system_.events.push_back(std::move(clock));
}

}  // namespace episweep
