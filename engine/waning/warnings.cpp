#include "engine/waning/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernels/expr/derivative.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep {
namespace {

constexpr double coarse = 0.5;  // step × rate

// How much any flow grows per head added to the infected, or to the others. It is a function of
// the inputs and of each `built_up`.
lanes::Function fastest_flow(const Plan& plan) {
  const Model& model = plan.model;
  Exprs amounts;
  for (const Flow& flow : model.flows) amounts.push_back(flow.amount);
  Expr fastest = 0;
  for (const bool is_infected : {true, false}) {
    Exprs direction;
    for (const State& state : model.states)
      direction.emplace_back(state.is_compartment && state.is_infected == is_infected);
    for (const Expr rate : expr::derivatives_along(amounts, model.state_symbols(), direction)) {
      fastest = max(select(is_finite(rate), abs(rate), 0), fastest);
    }
  }
  expr::Substitution at_start;
  at_start.set(model.time, plan.solve.start);
  for (const State& state : model.states) at_start.set(state.symbol, state.initial);
  Exprs arguments = model.input_symbols();
  for (const Waning& waning : model.wanings) {
    at_start.set(waning.departures, 0);
    arguments.push_back(waning.built_up);
  }
  return {*model.graph, arguments, std::array{at_start(fastest)}};
}

// The next below of 1, 2, 5, 10, ...
double rounded_down(double value) {
  const double power = std::pow(10, std::floor(std::log10(value)));
  return power * (value >= 5 * power ? 5 : value >= 2 * power ? 2 : 1);
}

bool are_susceptibles_renewed(const Model& model) {
  const auto is_susceptible = [&](std::optional<std::size_t> state) {
    return state && !model.states[*state].is_infected &&
           std::ranges::any_of(model.flows, [&](const Flow& flow) {
             return flow.from == state && flow.to && model.states[*flow.to].is_infected;
           });
  };
  return std::ranges::any_of(model.flows, is_susceptible, &Flow::to) ||
         std::ranges::any_of(model.wanings, is_susceptible, &Waning::to);
}

// Whether it falls more slowly than any exponential, and below the tolerance within the span.
bool has_long_tail(const Survival& law, const GridSpan& span, double tolerance) {
  const memory::Curve& curve = law.curve();
  if (curve.plateau > 0 || !curve.jumps.empty()) return false;
  const double first = curve.age_at(1e-6);
  const double second = curve.age_at(1e-10);
  const double third = curve.age_at(1e-14);
  return third - second > 1.1 * (second - first) &&
         curve.age_at(tolerance) * law.unit < span.until - span.start;
}

}  // namespace

void warn_of_coarse_step(const Plan& plan, const std::vector<TrialPoint>& trials,
                         std::vector<Diagnostic>& warnings) {
  if (!plan.solve.step) return;
  const lanes::Function flow_rate = fastest_flow(plan);
  double worst_rate = 0;
  double its_step = 0;
  for (const TrialPoint& trial : trials) {
    std::vector<double> arguments = trial.inputs;
    double rate = 0;
    for (const auto& [law, past] : trial.circumstances) {
      arguments.push_back(past.built_up());
      if (law.curve().fading.end() > 0)
        rate = std::max(rate, 1 / (law.curve().half_life * law.unit));
    }
    rate = std::max(rate, flow_rate.at(arguments)[0]);
    if (rate * trial.span.step > worst_rate * its_step)
      std::tie(worst_rate, its_step) = std::pair(rate, trial.span.step);
  }
  if (worst_rate * its_step <= coarse) return;
  const double fine = plan.solve.method == Method::euler ? 0.01 : 0.1;
  warnings.push_back(
      {plan.solve.step_place,
       fmt::format("a step of {:g} is too coarse for this model, which has a rate of {:.3g} per "
                   "unit of time: waves will be off in height and date",
                   its_step, worst_rate),
       fmt::format("a step of {:g} would do; or leave out `step` and `method`, and let the "
                   "tolerance decide",
                   rounded_down(fine / worst_rate))});
}

void warn_of_long_tails(const Plan& plan, const std::vector<TrialPoint>& trials,
                        std::vector<Diagnostic>& warnings) {
  const Model& model = plan.model;
  for (std::size_t w = 0; w < model.wanings.size(); ++w) {
    const State& state = model.states[model.wanings[w].from];
    const auto is_long = [&](const TrialPoint& trial) {
      return has_long_tail(trial.circumstances[w].law, trial.span, plan.solve.rtol);
    };
    if (!state.is_infected || !std::ranges::any_of(trials, is_long)) continue;
    if (!are_susceptibles_renewed(model)) return;
    warnings.push_back(
        {model.wanings[w].place,
         fmt::format(
             "`{}` has a long tail, which is followed only so far: if `{}` falls below about {:g} "
             "of its peak, the date of the next wave may be wrong",
             model.wanings[w].law.text, state.name, plan.solve.rtol),
         "check `trough`; if it is that deep, add a small flow of imported cases, or use a `gamma` "
         "law"});
    return;
  }
}

}  // namespace episweep
