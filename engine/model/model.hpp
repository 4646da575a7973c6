// A model with its names resolved and its groups expanded: only expressions remain.
//
// Parameters are folded away, so everything is a function of the inputs (the values that change
// from point to point) and, where stated, of time and the states.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/diagnostics/place.hpp"
#include "kernels/expr/graph.hpp"

namespace episweep {

using expr::Expr;
using expr::Exprs;

struct Input {
  std::string name;  // a parameter, or `scenario` for the position on that axis
  Expr symbol;
};

struct State {
  std::string name;  // `S`, or `S[child]` for a member of a group
  Place place;
  Expr symbol;
  Expr initial;  // may also use `Waning::built_up`
  /// Of time and states. The net flow or the plain right-hand side; in discrete time, the next
  /// value. What leaves or arrives by `after` is not in it.
  Expr rate;
  bool is_compartment = false;  // it has flows, and so may not go negative
  bool is_infected = false;
};

struct Flow {
  Place place;
  std::optional<std::size_t> from;  // none for a birth
  std::optional<std::size_t> to;    // none for a death
  Expr amount;                      // of time and states
  std::string text;                 // the amount as the user wrote it
  bool is_relapse = false;          // listed in `not_new`
};

struct Law {
  enum class Kind { exponential, gamma, weibull, lognormal, fixed, titre, survival };
  Kind kind = Kind::exponential;
  /// In the manual's order. For `survival`, the curve itself, of `Model::since`.
  Exprs arguments;
  std::string text;
};

/// `from -> to after law`.
struct Waning {
  Place place;
  std::size_t from = 0;
  std::optional<std::size_t> to;
  Law law;
  std::optional<Expr> past_inflow;  // of time
  Expr built_up;                    // stands for what the past inflow has left at the start
  Expr departures;                  // stands for `flow(from -> to)`
  bool is_relapse = false;          // listed in `not_new`
};

struct Event {
  Place place;
  std::optional<Expr> at;
  std::optional<Expr> every;
  std::optional<Expr> when;                       // of time and states
  std::vector<std::pair<std::size_t, Expr>> set;  // state, and its value from the old state
};

struct NamedEquilibrium {
  std::string name;
  Place place;
  std::vector<std::size_t> positive;  // the infected states that are not zero in it
};

/// A parameter or a definition, for showing to the user.
struct NamedValue {
  std::string name;
  Expr value;
};

struct Model {
  std::shared_ptr<expr::Graph> graph;
  Place place;
  bool is_discrete = false;
  std::string time_unit;

  Expr time;
  Expr since;
  Expr reff;  // stands for the effective reproduction number in the subject of a quantity
  std::vector<Input> inputs;
  std::vector<NamedValue> parameters;
  std::vector<NamedValue> definitions;
  std::vector<State> states;
  std::vector<Flow> flows;
  std::vector<Waning> wanings;
  std::vector<Event> events;
  std::vector<NamedEquilibrium> equilibria;
  std::optional<Exprs> disease_free;  // one per state, if the study gives it outright

  Exprs input_symbols() const;
  Exprs state_symbols() const;
  Exprs rates() const;
};

}  // namespace episweep
