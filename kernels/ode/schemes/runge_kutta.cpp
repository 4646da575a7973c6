#include <algorithm>

#include "kernels/ode/schemes/scheme.hpp"
#include "kernels/ode/schemes/tableau.hpp"

namespace episweep::ode {
namespace {

Exprs advanced(const Step& step, Expr h, const Exprs& weights, const std::vector<Exprs>& slopes) {
  // A lone weight is cheaper to apply to h than to every slope.
  const auto counts = [](Expr weight) { return !weight.is(0); };
  if (std::ranges::count_if(weights, counts) == 1) {
    const auto weight = std::ranges::find_if(weights, counts);
    return add_scaled(step.y, *weight * h, slopes[weight - weights.begin()]);
  }
  return add_scaled(step.y, h, weighted_sum(weights, slopes));
}

Exprs stage_slope(const Step& step, Expr h, const Exprs& row, const std::vector<Exprs>& slopes) {
  return step.rates_at(step.t + expr::sum(row) * h, advanced(step, h, row, slopes));
}

Exprs interpolate(const Tableau& tableau, const Step& step, std::vector<Exprs> slopes) {
  const Expr h = step.theta * step.h;
  switch (tableau.interpolant) {
    case Tableau::Interpolant::hermite: return hermite(step);
    case Tableau::Interpolant::chord: return add_scaled(step.y, h, step.slope);
    case Tableau::Interpolant::shorter_step:
      slopes.resize(1);
      for (const Exprs& row : tableau.a) slopes.push_back(stage_slope(step, h, row, slopes));
      return advanced(step, h, tableau.b, slopes);
    case Tableau::Interpolant::polynomial: break;
  }
  Exprs weights;
  for (const Exprs& coefficients : tableau.dense) {
    Expr& weight = weights.emplace_back(0);
    for (auto c = coefficients.rbegin(); c != coefficients.rend(); ++c) {
      weight = weight * step.theta + *c;
    }
  }
  return advanced(step, h, weights, slopes);
}

}  // namespace

Scheme runge_kutta(const Tableau& tableau, const Step& step, Builder& builder) {
  Scheme scheme{.end_slope = step.slope_new,
                .has_corners = tableau.interpolant == Tableau::Interpolant::chord};
  std::vector<Exprs> slopes{step.slope};
  for (const Exprs& row : tableau.a) {
    const Exprs state = advanced(step, step.h, row, slopes);
    slopes.push_back(step.make_slopes(builder));
    step.evaluate(slopes.back(), step.t + expr::sum(row) * step.h, state, scheme.stages);
  }
  const Exprs end = advanced(step, step.h, tableau.b, slopes);
  step.arrive(end, scheme.stages);
  slopes.push_back(step.slope_new);

  scheme.dense = interpolate(tableau, step, slopes);
  scheme.dense_slope = step.rates_at(step.t + step.theta * step.h, scheme.dense);
  if (tableau.error.empty()) return scheme;

  scheme.error = add_scaled(Exprs(end.size(), 0), step.h, weighted_sum(tableau.error, slopes));
  scheme.error_order = tableau.order;
  // The last stage is at the new end's time too.
  scheme.state_gap = add_scaled(end, -1, advanced(step, step.h, tableau.a.back(), slopes));
  scheme.slope_gap = add_scaled(step.slope_new, -1, slopes[tableau.a.size()]);
  return scheme;
}

}  // namespace episweep::ode
