#include "kernels/ode/schemes/scheme.hpp"

#include <algorithm>

#include "kernels/ode/schemes/tableau.hpp"

namespace episweep::ode {
namespace {

Scheme iteration(const Step& step) {
  Scheme scheme{.stages = {assign(step.y_new, step.rates_at(step.t, step.y))}, .has_corners = true};
  for (std::size_t i = 0; i < step.y.size(); ++i) {
    scheme.dense.push_back(select(step.theta < 1, step.y[i], step.y_new[i]));
  }
  scheme.dense_slope = scheme.end_slope = step.slope;
  return scheme;
}

}  // namespace

Scheme make_scheme(Method method, bool is_discrete, const Step& step, Builder& builder) {
  if (is_discrete) return iteration(step);
  switch (method) {
    case Method::vern7: return runge_kutta(vern7(), step, builder);
    case Method::rk4: return runge_kutta(rk4(), step, builder);
    case Method::euler: return runge_kutta(euler(), step, builder);
    case Method::abm: return adams(step, builder);
    case Method::rosenbrock: return rosenbrock(step, builder);
    default: return runge_kutta(tsit5(), step, builder);
  }
}

Exprs hermite(const Step& step) {
  const Expr theta = step.theta;
  Exprs state;
  for (std::size_t i = 0; i < step.y.size(); ++i) {
    const Expr rise = step.y_new[i] - step.y[i];
    const Expr bend =
        (1 - theta) * (step.h * step.slope[i] - rise) + theta * (rise - step.h * step.slope_new[i]);
    state.push_back(step.y[i] + theta * (rise + (1 - theta) * bend));
  }
  return state;
}

Exprs weighted_sum(const Exprs& weights, const std::vector<Exprs>& vectors) {
  Exprs total(vectors.front().size(), 0);
  for (std::size_t j = 0; j < std::min(weights.size(), vectors.size()); ++j) {
    total = add_scaled(std::move(total), weights[j], vectors[j]);
  }
  return total;
}

Exprs add_scaled(Exprs a, Expr factor, const Exprs& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += factor * b[i];
  return a;
}

}  // namespace episweep::ode
