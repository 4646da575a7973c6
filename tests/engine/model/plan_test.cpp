// What the program's own runs cannot show. The language is tested end to end.
#include "engine/model/plan.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "engine/points/design.hpp"
#include "engine/sensitivity/sobol.hpp"
#include "engine/study/load.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

Study decay_study(const std::string& more) {
  return load_study_text(R"([model]
equations = "I -> R : rate * I"
[parameters]
days = 4
speed = 1
rate = "speed / days"
[solve]
until = 10
)" + more,
                         "decay.toml");
}

double rate_per_head(const Plan& plan, const Exprs& inputs) {
  expr::Substitution values;
  values.set(plan.model.input_symbols(), inputs).set(plan.model.states[0].symbol, 1);
  const Expr rate = values(plan.model.flows[0].amount);
  return rate.is_constant() ? rate.constant() : NAN;
}

TEST(PlanOptions, FreeParametersFollowThePointsColumns) {
  const Plan plan = make_plan(decay_study("[sweep]\nspeed = [1, 2]"), {.free = {"days"}});
  EXPECT_EQ(plan.points.columns.size(), 1);
  EXPECT_EQ(rate_per_head(plan, {3, 2}), 1.5);
}

TEST(PlanOptions, EstimatesYieldToSweepsAndScenarios) {
  const Study study = decay_study(R"([sweep]
speed = { from = "speed / 2", to = "days", count = 2 }
[scenarios]
usual = {}
slow = { days = "2 * days" })");
  const Plan plan = make_plan(study, {.estimates = {{"days", 8}, {"speed", 6}}});
  EXPECT_THAT(plan.points.axes[1].values, ElementsAre(3, 8));
  EXPECT_EQ(rate_per_head(plan, {0, 4}), 0.5);
  EXPECT_EQ(rate_per_head(plan, {1, 4}), 0.25);
}

TEST(PlanOptions, SinceLastIsOnlyForFits) {
  const Study study = decay_study("[outputs]\ncases = 'since_last(flow(I -> R))'");
  EXPECT_THAT([&] { make_plan(study); }, ThrowsMessage<InputError>(HasSubstr("only for [fit]")));
  EXPECT_TRUE(make_plan(study, {.allows_since_last = true}).outputs[0].has_time_axis);
}

TEST(Plan, ConstantsIgnoreTheSweep) {
  const Study study = decay_study("[sweep]\ndays = [1, 2]\n[outputs]\nx = '2 * rate'");
  EXPECT_EQ(constant_value(study, study.outputs[0].value), 0.5);
}

TEST(Plan, EqualCallsAreComputedOnce) {
  const Plan plan = make_plan(decay_study(R"toml([outputs]
a = "peak(I + R) + peak(I, from = 1)"
b = "peak(R + I) + peak(I, to = 1)")toml"));
  EXPECT_EQ(plan.quantities.size(), 3);
}

TEST(Plan, AContactMatrixTakesOneDivisionPerGroup) {
  const Plan plan = make_plan(load_study_text(R"toml([model]
equations = "for a in g: S[a] -> I[a] : S[a] * sum(C[a, b] / (S[b] + I[b]) * I[b] for b in g)"
[groups]
g = ["x", "y", "z"]
[parameters]
C = { over = ["g", "g"], values = [[1, 2, 3], [4, 5, 6], [7, 8, 9]] })toml",
                                              "groups.toml"));
  EXPECT_EQ(
      std::ranges::count(expr::nodes_under(plan.model.rates()), expr::Op::share, &expr::Node::op),
      3);
}

TEST(Points, AnyRunOfPointsHasTheLastAxisFastest) {
  Points points;
  points.axes = {{.name = "a", .values = {1, 2}}, {.name = "b", .values = {5, 6, 7}}};
  points.columns = {{"a", 0, listed({1, 2})}, {"b", 1, listed({5, 6, 7})}};
  std::vector<double> values(4);
  points.fill(0, 1, values);
  EXPECT_THAT(values, ElementsAre(1, 1, 2, 2));
  points.fill(1, 1, values);
  EXPECT_THAT(values, ElementsAre(6, 7, 5, 6));
  EXPECT_EQ(points.describe(5), "a = 2, b = 7");
}

// For f = x * y on the unit square, each first-order index is 3/7 and each total one 4/7.
TEST(SobolEstimator, IntervalsCoverTheTruthEvenOnALargeMean) {
  constexpr std::size_t blocks = 300;
  constexpr int seeds = 100;
  int covered = 0;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const auto unit = Design{SampleMethod::saltelli, blocks, 2, seed}.coordinates();
    SobolEstimator estimator(2, blocks);
    for (std::size_t block = 0; block < blocks; ++block) {
      std::array<double, 4> values{};
      for (std::size_t row = 0; row < 4; ++row) {
        values[row] = 1e9 + unit[0](4 * block + row) * unit[1](4 * block + row);
      }
      estimator.add(block, values);
    }
    const SobolEstimator::Indices x = estimator.indices(estimator.draw_resamples())[0];
    covered += x[1] < 3.0 / 7 && 3.0 / 7 < x[2] && x[4] < 4.0 / 7 && 4.0 / 7 < x[5] ? 1 : 0;
    EXPECT_LT(x[2] - x[1], 0.4);
  }
  EXPECT_GE(covered, 95);
}

}  // namespace
}  // namespace episweep
