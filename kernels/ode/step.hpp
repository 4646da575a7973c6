// The variables of one step, from (t, y) to (t_new, y_new).
//
// Between steps a lane holds both ends, so that anything may look inside the step just made. The
// next step begins by taking over the new end, if it was accepted; so to start a lane, or to move
// it, is to write the new end.
#pragma once

#include "kernels/ode/builder.hpp"

namespace episweep::ode {

inline bool has_fixed_steps(const Problem& problem) {
  return problem.system.is_discrete || !is_adaptive(problem.settings.method);
}

struct Step {
  Step(const Problem& problem, Builder& builder);

  /// Variables for the rates, but the constant 0 for a state that never moves.
  Exprs make_slopes(Builder& builder) const;
  /// Moving expressions at some time and state.
  expr::Substitution at(Expr some_time, const Exprs& some_state) const;
  expr::Substitution at_new_end() const { return at(t_new, y_new); }
  Exprs rates_at(Expr some_time, const Exprs& some_state) const {
    return at(some_time, some_state)(quick_rates_);
  }
  /// With polynomials for library functions, if the tolerance leaves room for their error.
  Exprs quickened(const Exprs& values) const;

  /// Small, and all arithmetic: a library call would split a kernel, and repeat what came before
  /// it.
  bool has_light_rates() const;
  /// Adds to `stages` what sets `slopes` to the rates at some time and state. A small model's rates
  /// are fused with the sums around them. A large model's are one stage, compiled once for all
  /// uses.
  void evaluate(const Exprs& slopes, Expr some_time, const Exprs& some_state,
                std::vector<Program>& stages) const;
  /// Adds what sets `y_new` and `slope_new`.
  void arrive(const Exprs& end, std::vector<Program>& stages) const;

  // The system's own.
  Expr time;
  Exprs symbols;
  Exprs rates;

  Variable t;
  Variable t_new;
  Variable h;
  Exprs y;
  Exprs y_new;
  Exprs slope;
  Exprs slope_new;
  Variable accepted;
  Variable stop;   // the next time to land on
  Variable theta;  // a place within the step, from 0 to 1
  Variable reach;  // the part of the step that stands: less than 1 if an event cuts it short
  Variable fault;  // a Status

 private:
  double function_error_;  // 0 for none
  Exprs quick_rates_;
  Exprs arguments_;  // of `shared_rates_`: the states, then time
  Program shared_rates_;
};

/// Sets those of the targets that are variables.
Program assign(const Exprs& targets, const Exprs& values);

}  // namespace episweep::ode
