#include "kernels/ode/path.hpp"

#include <algorithm>

#include "kernels/expr/derivative.hpp"
#include "kernels/expr/factor.hpp"

namespace episweep::ode {

Path::Path(const Problem& problem, const Step& its_step, const Scheme& scheme)
    : step(its_step),
      restarted(step.at_new_end()),
      at_end(step.at_new_end().set(step.slope_new, scheme.end_slope)),
      inside(step.at(step.t + step.theta * step.h, scheme.dense)
                 .set(step.slope_new, scheme.dense_slope)),
      has_corners(scheme.has_corners),
      is_discrete(problem.system.is_discrete),
      precision(is_discrete ? 1 : std::clamp(0.01 * problem.settings.rtol, 1e-14, 1e-8)) {
  for (const State& state : problem.system.states) {
    if (state.is_logarithm) logarithms_.push_back(state.symbol);
  }
}

Expr Path::trend(Expr moving) const {
  Exprs variables = step.symbols;
  Exprs rates = step.slope_new;
  variables.push_back(step.time);
  rates.emplace_back(1);
  return expr::derivatives_along({&moving, 1}, variables, rates).front();
}

Expr Path::direction(Expr moving) const {
  const Expr level = depth(moving);
  const Expr rest = expr::factor_out(moving, exp(level)).value_or(moving);
  return level.is(0) ? trend(moving) : trend(level) * rest + trend(rest);
}

Expr Path::depth(Expr moving) const {
  const auto level = std::ranges::find_if(
      logarithms_, [&](Expr symbol) { return expr::factor_out(moving, exp(symbol)).has_value(); });
  return level == logarithms_.end() ? 0 : *level;
}

}  // namespace episweep::ode
