// The two-step Adams-Bashforth predictor and Adams-Moulton corrector, of third order together, for
// steps of unequal length. Where there is no earlier step they become Heun's method.
#include <cmath>

#include "kernels/ode/schemes/scheme.hpp"

namespace episweep::ode {

Scheme adams(const Step& step, Builder& builder) {
  const Exprs earlier_slope = step.make_slopes(builder);
  const Exprs predicted_slope = step.make_slopes(builder);
  const Variable earlier_h = builder.variable();
  const Variable latest_h = builder.variable();

  const Expr h = step.h;
  const Expr stretch = h / earlier_h;
  const Expr curvature_weight = stretch / (6 * (1 + stretch));
  Exprs predicted;
  Exprs corrected;
  for (std::size_t i = 0; i < step.y.size(); ++i) {
    const Expr expected_change = stretch * (step.slope[i] - earlier_slope[i]);
    const Expr change = predicted_slope[i] - step.slope[i];
    predicted.push_back(step.y[i] + h * (step.slope[i] + 0.5 * expected_change));
    corrected.push_back(step.y[i] + h * (step.slope[i] + 0.5 * change -
                                         curvature_weight * (change - expected_change)));
  }
  const Exprs dense = hermite(step);
  return {
      .stages = {assign(predicted_slope, step.rates_at(step.t_new, predicted)),
                 assign(step.y_new, corrected)
                     .set(assign(step.slope_new, step.rates_at(step.t_new, corrected)))
                     .set(latest_h, h)},
      .carry = assign(earlier_slope, step.slope).set(earlier_h, latest_h),
      .restart = assign(step.slope, step.slope_new).set(latest_h, INFINITY),
      .dense = dense,
      .dense_slope = step.rates_at(step.t + step.theta * h, dense),
      .end_slope = step.slope_new,
  };
}

}  // namespace episweep::ode
