#include <gtest/gtest.h>

#include <cmath>

#include "kernels/expr/approximate.hpp"
#include "kernels/expr/derivative.hpp"
#include "kernels/expr/factor.hpp"
#include "kernels/expr/hoist.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep::expr {
namespace {

class Expressions : public testing::Test {
 public:
  double at(Expr e, double x_value, double y_value = 0, double p_value = 0) const {
    return Substitution().set(x, x_value).set(y, y_value).set(p, p_value)(e).constant();
  }

  Graph graph;
  Expr x = graph.variable();
  Expr y = graph.variable();
  Expr p = graph.variable();
};

TEST_F(Expressions, FoldAndShare) {
  EXPECT_TRUE((pow(Expr(2), 3) + 0 * x).is(8));
  EXPECT_TRUE((1 * x + 0).same_as(x));
  EXPECT_TRUE((x * y + p).same_as(p + y * x));
  EXPECT_TRUE(pow(x, 2).same_as(x * x));
  EXPECT_TRUE(log(exp(x)).same_as(x));
  EXPECT_FALSE((x - y).same_as(y - x));
}

TEST_F(Expressions, KeepOrIgnoreNanAsStated) {
  EXPECT_TRUE(std::isnan(at(max_or_nan(x, y), NAN, 1)));
  EXPECT_TRUE(std::isnan(at(min_or_nan(x, 0), NAN)));
  EXPECT_EQ(at(select(x > 0, log(x), 7), -1), 7);
  EXPECT_EQ(at(share(x, y), 0, 0), 0);
  EXPECT_EQ(at(share(x, y), 1, 0), INFINITY);
  EXPECT_EQ(at(mod(x, y), -1, 3), 2);
  EXPECT_EQ(at(both(x, y), 5, 7), 1);
}

TEST_F(Expressions, DerivativesMatchDifferences) {
  const Expr u = x * x + y;
  for (const Expr e : {x / u, share(x, u), pow(u, x), pow(u, 0.7), sqrt(u), exp(-u), log(u), sin(u),
                       cos(u), tanh(u), erf(u), normal_cdf(u), abs(y - u), max(u, y), min(u, x),
                       mod(u, 0.5), select(x > y, u, -u)}) {
    const double difference = (at(e, 0.7 + 1e-6, 0.3) - at(e, 0.7 - 1e-6, 0.3)) / 2e-6;
    EXPECT_NEAR(at(derivative(e, x), 0.7, 0.3), difference, 1e-8);
  }
}

TEST_F(Expressions, JacobianShowsItsZeros) {
  const Exprs matrix = jacobian(Exprs{p * x, x * y}, Exprs{x, y});
  EXPECT_TRUE(matrix[0].same_as(p));
  EXPECT_TRUE(matrix[1].is(0));
  EXPECT_TRUE(matrix[2].same_as(y));
}

TEST_F(Expressions, FactorsOnlyWhatEveryTermHas) {
  EXPECT_EQ(at(factor_out(p * x * y / (x + y) - 2 * x, x).value_or(NAN), 0, 5, 3), 1);
  EXPECT_FALSE(factor_out(p * x + 1, x));
  EXPECT_FALSE(factor_out(pow(x, 0.7), x));
}

TEST_F(Expressions, HoistingLeavesNoDivisionByAParameter) {
  const Expr rate = (p + 1) * x * y / p;
  Program invariants;
  const Exprs hoisted = hoist({&rate, 1}, Exprs{x, y}, invariants);
  for (const Node* node : nodes_under(hoisted)) EXPECT_NE(node->op, Op::divide);
  EXPECT_EQ(invariants.targets.size(), 1U);
  EXPECT_EQ(at(Substitution().set(invariants.targets, invariants.values)(hoisted[0]), 3, 5, 4),
            18.75);
}

TEST_F(Expressions, HoistingKeepsSwitchesExact) {
  const Expr week = floor(x / 49);
  Program invariants;
  EXPECT_EQ(at(hoist({&week, 1}, {&x, 1}, invariants)[0], 49), 1);
}

TEST_F(Expressions, ApproximationsKeepTheirStatedErrors) {
  for (const double error : {1e-7, 1e-10, 1e-13}) {
    const Exprs all = inline_functions(Exprs{exp(x), sin(x), cos(x)}, error);
    const Expr inlined = all[0];
    for (int i = -500; i <= 500; ++i) {
      EXPECT_NEAR(at(inlined, 1.39 * i) / std::exp(1.39 * i), 1, error) << i;
      EXPECT_NEAR(at(all[1], 0.039 * i), std::sin(0.039 * i), error) << i;
      EXPECT_NEAR(at(all[2], 0.039 * i), std::cos(0.039 * i), error) << i;
    }
    EXPECT_EQ(at(inlined, 0), 1);
    EXPECT_TRUE(std::isnan(at(all[1], NAN)) && std::isnan(at(all[2], INFINITY)));
    EXPECT_EQ(at(inlined, -INFINITY), 0);
    EXPECT_EQ(at(inlined, 800), INFINITY);
    EXPECT_TRUE(std::isnan(at(inlined, NAN)));
  }
  for (int i = -100; i <= 100; ++i) {
    EXPECT_NEAR(at(rough_log2(x), std::exp2(0.37 * i)), 0.37 * i - 0.043, 0.044);
    EXPECT_NEAR(at(rough_exp2(x), 0.37 * i) / std::exp2(0.37 * i), 1.031, 0.0311);
  }
}

TEST_F(Expressions, MayBeDeeperThanTheStack) {
  Expr chain = x;
  for (int i = 0; i < 200'000; ++i) chain = chain + y;
  EXPECT_EQ(at(derivative(chain, y), 0), 200'000);
}

}  // namespace
}  // namespace episweep::expr
