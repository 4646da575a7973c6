// The states that keep track of one compartment's ages, in each form.
#pragma once

#include "engine/waning/circumstance.hpp"
#include "engine/waning/stay.hpp"
#include "kernels/ode/problem.hpp"

namespace episweep {

/// What decides the equations of a waning. Points that agree in it share their compiled code.
struct Form {
  enum class Kind { stages, modes, grid };

  Kind kind = Kind::grid;
  std::size_t singles = 0;  // added states that stand alone
  std::size_t pairs = 0;    // and those that oscillate, two by two
  bool has_shortfall = false;
  bool has_jumps = false;

  auto operator<=>(const Form&) const = default;
};

Form form_of(const Survival& law, bool is_on_grid);

/// The numbers that a form's equations take from the law, P(0) first, and from the past,
/// `built_up` first. Both append to `terms`.
void add_law_terms(const Form& form, const Survival& law, std::vector<double>& terms);
void add_past_terms(const Form& form, const Circumstance& circumstance, std::vector<double>& terms);

/// A waning's form, with constants or added inputs for those numbers.
struct FormTerms {
  Form form;
  Exprs law;
  Exprs past;  // empty if there is no past inflow

  Expr gaining_share() const { return form.has_shortfall ? law[0] : 1; }
  Expr built_up() const { return past.empty() ? 0 : past[0]; }
};

struct Mechanism {
  Expr leaving;  // the departures, but for the shortfall that passes straight on
  /// Each is in proportion to the members, so whatever takes a share of those takes it of these.
  /// None changes when some enter all at once.
  std::vector<ode::State> states;
};

/// For `stages` and `modes`.
Mechanism modal_mechanism(const FormTerms& terms, const Stay& stay, const ode::State& compartment,
                          expr::Graph& graph);

/// Whether a fixed step is short enough to keep the law's stages or modes from growing.
bool has_stable_modes(const Survival& law, double step);

}  // namespace episweep
