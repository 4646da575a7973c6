#include "kernels/ode/problem.hpp"

namespace episweep::ode {

Exprs System::symbols() const {
  Exprs result;
  for (const State& state : states) result.push_back(state.symbol);
  return result;
}

Exprs System::rates() const {
  Exprs result;
  for (const State& state : states) result.push_back(state.rate);
  return result;
}

void transform(const std::vector<Expr*>& places, const std::function<Exprs(const Exprs&)>& pass) {
  Exprs values;
  for (const Expr* place : places) values.push_back(*place);
  values = pass(values);
  for (std::size_t i = 0; i < places.size(); ++i) *places[i] = values[i];
}

}  // namespace episweep::ode
