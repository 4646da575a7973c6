// With P(s) = Σ w exp(-λ s), the compartment is R = Σ w y / P(0), where each mode follows
// y' = P(0) entering - (λ + hazard) y. R stays a state, in place of the slowest real mode, and the
// others are held as y - R. So newcomers raise R alone, and totals are conserved to rounding.
#include "engine/waning/mechanism.hpp"

#include <algorithm>

#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

using memory::Complex;
using memory::Mode;

std::span<const Mode> explicit_modes(const Survival& law) {
  const memory::Modes& modes = *law.shape->modes;
  return std::span(modes).subspan(!modes.empty() && modes.front().is_real() ? 1 : 0);
}

// The terms are: the rate per head at which R itself leaves, a bound on all departures per head,
// and for each mode its rate and its share in the departures, with imaginary parts for a pair.
void add_mode_terms(const Survival& law, std::vector<double>& terms) {
  const memory::Modes& modes = *law.shape->modes;
  const double speed = 1 / law.unit;
  // With no real mode to stand in for, R is drawn back to the modes' sum as the slowest one fades.
  const double own_rate = modes.empty() ? 0 : modes.front().rate.real() * speed;
  double fastest = 0;
  for (const Mode& mode : modes) fastest = std::max(fastest, std::norm(mode.rate));
  terms.insert(terms.end(), {own_rate, 2 * std::sqrt(fastest) * speed});
  for (const Mode& mode : explicit_modes(law)) {
    const Complex rate = mode.rate * speed;
    const Complex gain = mode.weight * (rate - own_rate) / law.start();
    terms.insert(terms.end(), {rate.real(), gain.real()});
    if (!mode.is_real()) terms.insert(terms.end(), {rate.imag(), -gain.imag()});
  }
}

ode::State added_state(const FormTerms& terms, std::size_t index, Expr compartment,
                       expr::Graph& graph) {
  return {.symbol = graph.variable(),
          .initial = terms.past.empty() ? 0 : terms.past[index + 1],
          .typical_size = compartment};
}

// The first stage is whoever is in none of the others.
Mechanism chain_of_stages(const FormTerms& terms, const Stay& stay, const ode::State& compartment,
                          expr::Graph& graph) {
  const Expr rate = terms.law[1];
  Mechanism chain;
  Expr before = compartment.symbol;
  for (std::size_t i = 0; i < terms.form.singles; ++i) {
    before -= chain.states.emplace_back(added_state(terms, i, compartment.symbol, graph)).symbol;
  }
  for (ode::State& stage : chain.states) {
    stage.rate = rate * before - (rate + stay.hazard) * stage.symbol;
    stage.is_nonnegative = true;
    stage.is_seed = compartment.is_seed;
    before = stage.symbol;
  }
  chain.leaving = rate * before;
  return chain;
}

Mechanism sum_of_modes(const FormTerms& terms, const Stay& stay, Expr members, expr::Graph& graph) {
  const Form& form = terms.form;
  const auto rate = [&](std::size_t i) { return terms.law[3 + 2 * i]; };
  const auto gain = [&](std::size_t i) { return terms.law[4 + 2 * i]; };
  const auto is_imaginary = [&](std::size_t i) {
    return i >= form.singles && (i - form.singles) % 2 == 1;
  };

  Mechanism sum;
  Exprs modes;
  Expr leaving = terms.law[1] * members;
  for (std::size_t i = 0; i < form.singles + 2 * form.pairs; ++i) {
    const Expr symbol = sum.states.emplace_back(added_state(terms, i, members, graph)).symbol;
    modes.push_back(is_imaginary(i) ? symbol : symbol + members);
    leaving += gain(i) * modes.back();
  }
  // Where the curve is flat or nearly zero, the fit's error alone would run the flow backwards, or
  // take more than there is.
  sum.leaving = modes.empty() ? leaving : min(terms.law[2] * members, max(0, leaving));

  for (std::size_t i = 0; i < modes.size(); ++i) {
    ode::State& state = sum.states[i];
    if (is_imaginary(i)) {
      state.rate = -(rate(i - 1) + stay.hazard) * state.symbol - rate(i) * modes[i - 1];
      sum.states[i - 1].rate += rate(i) * state.symbol;
    } else {
      state.rate = sum.leaving - rate(i) * modes[i] - stay.hazard * state.symbol;
    }
  }
  return sum;
}

}  // namespace

Form form_of(const Survival& law, bool is_on_grid) {
  Form form{.has_shortfall = law.start() < 1};
  if (is_on_grid) {
    form.has_jumps = !law.curve().jumps.empty();
  } else if (law.shape->stages > 0) {
    form.kind = Form::Kind::stages;
    form.singles = law.shape->stages - 1;
  } else {
    form.kind = Form::Kind::modes;
    for (const Mode& mode : explicit_modes(law)) ++(mode.is_real() ? form.singles : form.pairs);
  }
  return form;
}

void add_law_terms(const Form& form, const Survival& law, std::vector<double>& terms) {
  terms.push_back(law.start());
  if (form.kind == Form::Kind::stages) terms.push_back(1 / law.unit);
  if (form.kind == Form::Kind::modes) add_mode_terms(law, terms);
}

void add_past_terms(const Form& form, const Circumstance& circumstance,
                    std::vector<double>& terms) {
  const auto& [law, past] = circumstance;
  terms.push_back(past.built_up());
  if (form.kind == Form::Kind::stages) {
    for (std::size_t done = 1; done <= form.singles; ++done)
      terms.push_back(past.in_stage(done, 1 / law.unit));
  }
  if (form.kind != Form::Kind::modes) return;
  for (const Mode& mode : explicit_modes(law)) {
    const Complex value = law.start() * past.transform(mode.rate / law.unit);
    terms.push_back(value.real() - past.built_up());
    if (!mode.is_real()) terms.push_back(value.imag());
  }
}

Mechanism modal_mechanism(const FormTerms& terms, const Stay& stay, const ode::State& compartment,
                          expr::Graph& graph) {
  return terms.form.kind == Form::Kind::stages
             ? chain_of_stages(terms, stay, compartment, graph)
             : sum_of_modes(terms, stay, compartment.symbol, graph);
}

bool has_stable_modes(const Survival& law, double step) {
  if (law.shape->stages > 0) return step <= law.unit;
  return std::ranges::all_of(*law.shape->modes, [&](const Mode& mode) {
    return step * std::norm(mode.rate) <= mode.rate.real() * law.unit;
  });
}

}  // namespace episweep
