// RODAS, of Hairer and Wanner (Solving Ordinary Differential Equations II, 1996): fourth order,
// L-stable and stiffly accurate, here with the exact Jacobian.
#include "kernels/expr/derivative.hpp"
#include "kernels/linalg/symbolic_lu.hpp"
#include "kernels/ode/schemes/scheme.hpp"

namespace episweep::ode {
namespace {

constexpr double diagonal = 0.25;

struct ImplicitStage {
  double time;
  double drift;    // the weight of ∂f/∂t
  Exprs state;     // the weights of the earlier increments in the stage's state
  Exprs coupling;  // and in its right side
};

std::vector<ImplicitStage> rodas_stages() {
  return {
      {0.386, -0.1043, {1.544}, {-5.6688}},
      {0.21,
       0.1035,
       {0.9466785280815826, 0.2557011698983284},
       {-2.430093356833875, -0.2063599157091915}},
      {0.63,
       -0.0362,
       {3.314825187068521, 2.896124015972201, 0.9986419139977817},
       {-0.1073529058151375, -9.594562251023355, -20.47028614809616}},
      {1,
       0,
       {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895},
       {7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616}},
      {1,
       0,
       {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1},
       {8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
        -6.058818238834054}},
  };
}

Exprs rodas_interpolant(const Step& step, const std::vector<Exprs>& increments) {
  const Exprs square = weighted_sum({10.12623508344586, -7.487995877610167, -34.80091861555747,
                                     -7.992771707568823, 1.025137723295662},
                                    increments);
  const Exprs cube = weighted_sum({-0.6762803392801253, 6.087714651680015, 16.43084320892478,
                                   24.76722511418386, -6.594389125716872},
                                  increments);
  const Exprs rise = add_scaled(step.y_new, -1, step.y);
  return add_scaled(step.y, step.theta,
                    add_scaled(rise, 1 - step.theta, add_scaled(square, step.theta, cube)));
}

// I / (γh) - J.
Exprs iteration_matrix(const Step& step, Expr inverse_h) {
  const std::size_t size = step.y.size();
  Exprs moving = step.symbols;
  for (std::size_t i = 0; i < size; ++i) {
    if (step.rates[i].is(0)) moving[i] = step.t;  // in no rate, so its column is empty
  }
  Exprs matrix = step.at(step.t, step.y)(step.quickened(expr::jacobian(step.rates, moving)));
  for (Expr& element : matrix) element = -element;
  for (std::size_t i = 0; i < size; ++i) matrix[i * size + i] += inverse_h * (1 / diagonal);
  return matrix;
}

}  // namespace

Scheme rosenbrock(const Step& step, Builder& builder) {
  Program first;
  const Variable inverse_h = builder.store(1 / step.h, first);
  Exprs drift =
      step.at(step.t, step.y)(step.quickened(expr::jacobian(step.rates, {&step.time, 1})));
  for (Expr& rate : drift) {
    if (!rate.is(0)) rate = builder.store(step.h * rate, first);
  }
  linalg::SymbolicLu factors(iteration_matrix(step, inverse_h), step.y.size());
  first = followed_by(first, factors.store());

  std::vector<Exprs> increments{step.make_slopes(builder)};
  Scheme scheme{.error_order = 4};
  scheme.stages = {
      first, assign(increments.back(), factors.solve(add_scaled(step.slope, diagonal, drift)))};
  Exprs state;
  for (const ImplicitStage& stage : rodas_stages()) {
    state = add_scaled(step.y, 1, weighted_sum(stage.state, increments));
    const Exprs rates = step.rates_at(step.t + stage.time * step.h, state);
    const Exprs right_side = add_scaled(add_scaled(rates, stage.drift, drift), inverse_h,
                                        weighted_sum(stage.coupling, increments));
    scheme.stages.push_back(
        assign(increments.emplace_back(step.make_slopes(builder)), factors.solve(right_side)));
  }
  const Exprs end = add_scaled(state, 1, increments.back());
  step.arrive(end, scheme.stages);
  scheme.error = increments.back();

  // In a stiff state the rates magnify its error, so slopes come from the interpolant.
  scheme.dense = rodas_interpolant(step, increments);
  scheme.dense_slope = expr::derivatives_along(scheme.dense, Exprs{step.theta}, Exprs{inverse_h});
  scheme.end_slope = expr::Substitution().set(step.theta, 1)(scheme.dense_slope);

  // A stiff state can be right at both ends of any step, and wrong between. Its defect tells.
  const Exprs rates = step.rates_at(step.t + step.theta * step.h, scheme.dense);
  const Exprs defect = add_scaled(rates, -1, scheme.dense_slope);
  scheme.dense_error = factors.solve(expr::Substitution().set(step.theta, 0.5)(defect));
  return scheme;
}

}  // namespace episweep::ode
