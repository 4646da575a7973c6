#include "kernels/lanes/kernel.hpp"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cmath>
#include <random>

#include "kernels/expr/operations.hpp"
#include "kernels/expr/scalar.hpp"
#include "kernels/lanes/function.hpp"

namespace episweep::lanes {
namespace {

using expr::Expr;
using expr::Op;

bool same_number(double a, double b) {
  return a == b || (std::isnan(a) && std::isnan(b));
}

// Assigns to the very variables it reads, and keeps enough values alive to force spills.
expr::Program random_program(const expr::Exprs& variables, std::size_t size, std::mt19937& random) {
  const std::vector<std::pair<Op, std::size_t>> operations{
      {Op::add, 2},      {Op::add, 2},        {Op::subtract, 2}, {Op::subtract, 2},
      {Op::multiply, 2}, {Op::multiply, 2},   {Op::multiply, 2}, {Op::divide, 2},
      {Op::share, 2},    {Op::negate, 1},     {Op::abs, 1},      {Op::min, 2},
      {Op::max, 2},      {Op::sqrt, 1},       {Op::floor, 1},    {Op::less, 2},
      {Op::equal, 2},    {Op::less_equal, 2}, {Op::select, 3},   {Op::sin, 1},
      {Op::pow, 2}};
  expr::Exprs pool = variables;
  for (int i = 0; i < 12; ++i) pool.emplace_back(0.25 * i - 1);
  while (pool.size() < size) {
    const auto [op, arity] = operations[random() % operations.size()];
    expr::Exprs operands(arity);
    for (Expr& operand : operands) operand = pool[random() % pool.size()];
    pool.push_back(expr::apply(op, operands));
  }
  expr::Program program;
  for (const Expr target : variables) program.set(target, pool[random() % pool.size()]);
  return program;
}

std::vector<double> run_on(Backend backend, const expr::Program& program, std::size_t lanes) {
  FrameLayout layout;
  const std::vector<Row> rows = layout.rows(program.targets);
  const Kernel kernel(program, layout, backend);
  Frame frame(layout, lanes);
  for (std::size_t i = 0; i < rows.size() * lanes; ++i) {
    frame.at(rows[i % rows.size()], i / rows.size()) = i % 11 == 0 ? 0 : 1 + 2 * std::sin(i);
  }
  kernel(frame.packs());
  std::vector<double> results;
  for (std::size_t i = 0; i < rows.size() * lanes; ++i) {
    results.push_back(frame.at(rows[i % rows.size()], i / rows.size()));
  }
  return results;
}

TEST(Backends, AgreeBitForBitOnRandomPrograms) {
  if (available_backends().size() == 1) GTEST_SKIP() << "only the interpreter runs here";
  for (unsigned seed = 0; seed < 300; ++seed) {
    std::mt19937 random(seed);
    expr::Graph graph;
    expr::Exprs variables(1 + seed % 90);
    for (Expr& variable : variables) variable = graph.variable();
    const expr::Program program = random_program(variables, 110 + seed * 3, random);
    const std::size_t lanes = 1 + random() % 150;
    const auto expected = run_on(Backend::interpreter, program, lanes);
    for (const Backend backend : available_backends()) {
      ASSERT_TRUE(std::ranges::equal(run_on(backend, program, lanes), expected, same_number))
          << name_of(backend) << ", seed " << seed;
    }
  }
}

TEST(Backends, AssignAllAtOnce) {
  expr::Graph graph;
  const Expr a = graph.variable();
  const Expr b = graph.variable();
  const Expr c = graph.variable();
  const auto program = expr::Program().set(a, b).set(b, c + 1).set(c, a - b);
  for (const Backend backend : available_backends()) {
    const double old_b = 1 + 2 * std::sin(1);
    EXPECT_EQ(run_on(backend, program, 1), (std::vector{old_b, 1 + 2 * std::sin(2) + 1, -old_b}));
  }
}

void expect_scalar_meaning(Op op, std::size_t arity, Backend backend) {
  const std::vector<double> samples{0,     1,      -1,     0.5,      -2.5,      3,
                                    1e-9,  7.3,    40.1,   -750,     709,       1e5,
                                    1e300, 1e-310, -1e300, INFINITY, -INFINITY, NAN};
  expr::Graph graph;
  const expr::Array& table = graph.keep({-1, 0.5, 3, 8});
  const expr::Exprs x{graph.variable(), graph.variable(), graph.variable()};
  FrameLayout layout;
  const std::vector<Row> rows = layout.rows(x);
  const Kernel kernel(expr::Program().set(x[2], apply(op, {x.data(), arity}, &table)), layout,
                      backend);
  Frame frame(layout, samples.size());
  for (const double second : samples) {
    frame.write(rows[0], samples);
    frame.write(rows[1], std::vector(samples.size(), second));
    frame.write(rows[2], std::vector(samples.size(), 9.0));
    kernel(frame.packs());
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const double want = compute(op, {samples[i], second, 9}, &table);
      const double got = frame.at(rows[2], i);
      const double error = op == Op::pow ? 2e-13 : 1e-15;
      ASSERT_TRUE(same_number(got, want) || std::abs(got - want) <= error * std::abs(want) + 1e-320)
          << "operation " << int(op) << " of " << samples[i] << ", " << second << " is " << got;
    }
  }
}

TEST(Backends, FollowTheScalarMeaningAtEveryWidth) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    for (const Backend backend : available_backends()) {
      using enum Op;
      for (const Op op : {negate, abs, sqrt, floor, exp, log, sin, cos, tanh, erf, erfc, search,
                          entry, bits_to_fraction, fraction_to_bits}) {
        expect_scalar_meaning(op, 1, backend);
      }
      for (const Op op :
           {add, subtract, multiply, divide, share, min, max, less, less_equal, equal, pow}) {
        expect_scalar_meaning(op, 2, backend);
      }
      expect_scalar_meaning(select, 3, backend);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(LaneFunction, HandlesARaggedTail) {
  expr::Graph graph;
  const Expr x = graph.variable();
  const Function square(graph, {&x, 1}, expr::Exprs{x * x});
  std::vector<double> arguments(131);
  std::iota(arguments.begin(), arguments.end(), 0);
  std::vector<double> results(132, -1);
  Frame frame = square.make_frame();
  square(frame, 131, std::array<const double*, 1>{arguments.data()}, std::array{results.data()});
  EXPECT_EQ(results[130], 16900);
  EXPECT_EQ(results[131], -1);
  EXPECT_EQ(square.at(std::array{3.0})[0], 9);
}

}  // namespace
}  // namespace episweep::lanes
