#include "kernels/ode/step.hpp"

namespace episweep::ode {

Step::Step(const System& system, Builder& builder)
    : time(system.time),
      symbols(system.symbols()),
      rates(system.rates()),
      t(builder.variable()),
      t_new(builder.variable()),
      h(builder.variable()),
      y(builder.variables(symbols.size())),
      y_new(builder.variables(symbols.size())),
      slope(make_slopes(builder)),
      slope_new(make_slopes(builder)),
      accepted(builder.variable()),
      stop(builder.variable()),
      theta(builder.variable()),
      reach(builder.variable()),
      fault(builder.variable()) {
  if (system.is_discrete) {
    slope = slope_new = Exprs(symbols.size(), 0);
    return;
  }
  for (std::size_t i = 0; i < y.size(); ++i) {
    if (rates[i].is(0)) y[i] = y_new[i];
  }
}

Exprs Step::make_slopes(Builder& builder) const {
  Exprs slopes = builder.variables(rates.size());
  for (std::size_t i = 0; i < rates.size(); ++i) {
    if (rates[i].is(0)) slopes[i] = 0;
  }
  return slopes;
}

expr::Substitution Step::at(Expr some_time, const Exprs& some_state) const {
  return expr::Substitution().set(time, some_time).set(symbols, some_state);
}

Program assign(const Exprs& targets, const Exprs& values) {
  Program program;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (!targets[i].is_constant() && !targets[i].same_as(values[i])) {
      program.set(targets[i], values[i]);
    }
  }
  return program;
}

}  // namespace episweep::ode
