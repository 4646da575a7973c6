// A model as the analyses of its rest states see it.
#pragma once

#include "engine/equilibria/delay.hpp"
#include "engine/model/plan.hpp"
#include "kernels/expr/rewrite.hpp"
#include "kernels/linalg/matrix.hpp"

namespace episweep {

using linalg::Indices;
using linalg::Matrix;

/// One for each state of the model.
using Flags = std::vector<bool>;

struct Dynamics {
  /// The tolerance is that of `LawFamily`.
  explicit Dynamics(const Plan& plan, std::optional<double> fit_tolerance = {});

  Model model;  // each `after` is among its flows
  Expr start;
  Exprs inputs;  // the model's, and then each waning's `built_up`
  Exprs states;

  std::vector<Delay> delays;
  /// The net change of each state in a unit of time, or a step, with the delays' departures left
  /// as symbols.
  Exprs exact_changes;
  /// Gives departures their values at rest.
  expr::Substitution at_rest;
  /// `exact_changes` at rest: the ordinary ODEs that have the same equilibria.
  Exprs changes;

  Flags is_nonnegative;
  /// The infected, and the compartments that they relapse from.
  Flags is_carrier;
  /// No rate reads it, like a count of deaths. It may grow for ever while the others rest.
  Flags is_idle;
  /// The states that are not idle, the infected first.
  Indices active;
  /// The active states that flows join, which therefore share a unit.
  std::vector<Indices> populations;

  /// `expressions` with the marked states at zero.
  Exprs without(const Flags& absent, std::span<const Expr> expressions) const;
  /// Time stands at the start.
  lanes::Kernel compile(expr::Program program, lanes::FrameLayout& layout) const;
};

Indices indices_of(const Flags& flags);
Exprs pick(std::span<const Expr> expressions, const Indices& indices);

}  // namespace episweep
