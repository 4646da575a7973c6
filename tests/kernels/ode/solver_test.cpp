#include "kernels/ode/solver.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>
#include <random>

#include "kernels/expr/operations.hpp"

namespace episweep::ode {
namespace {

using Kind = Probe::Kind;
using lanes::Status;
using std::numbers::pi;

// A problem with one input, `p`.
class Ode : public testing::Test {
 public:
  struct Solution {
    std::vector<std::vector<double>> results;  // by probe
    std::vector<Status> status;
    double operator[](std::size_t probe) const { return results[probe][0]; }
  };

  Solution solve(const std::vector<double>& values = {1}) const {
    Solution solution{{}, std::vector<Status>(values.size())};
    lanes::Batch batch{values.size(), {values.data()}, {}, solution.status};
    for (const Probe& probe : problem.probes) {
      const std::size_t width = probe.kind == Kind::series ? problem.times.size() : 1;
      batch.results.push_back(solution.results.emplace_back(values.size() * width).data());
    }
    Solver(problem).make_worker()(batch);
    return solution;
  }

  // S, I and R are x, y and z; births and deaths are at `turnover`.
  void make_sir(Expr beta, Expr gamma, double seed, Expr turnover = 0) {
    states = {{x, 1 - seed, turnover * (1 - x) - beta * x * y, true},
              {y, seed, beta * x * y - (gamma + turnover) * y, true, true},
              {z, 0, gamma * y - turnover * z, true}};
  }

  expr::Graph graph;
  Expr t = graph.variable(), p = graph.variable();
  Expr x = graph.variable(), y = graph.variable(), z = graph.variable();
  Problem problem{.system = {.graph = &graph, .inputs = {p}, .time = t, .until = 1}};
  std::vector<State>& states = problem.system.states;
  std::vector<Probe>& probes = problem.probes;
  std::vector<Event>& events = problem.system.events;
  Settings& settings = problem.settings;
  Expr& until = problem.system.until;
};

TEST_F(Ode, EachMethodHasItsOrder) {
  // x = 1 / (2 - sin t), with the cosine taken half from time and half from a state.
  states = {{x, 0.5, x * x * (cos(t) + y) / 2}, {y, 1, -z}, {z, 0, y}};
  until = 8;
  probes = {{Kind::final, x}, {Kind::at, x, p}};
  // So loose that the longest step is always taken.
  settings = {.rtol = 1e-12, .atol = 1e9};
  const struct {
    Method method;
    double order, dense_order, step;
  } cases[] = {{Method::euler, 1, 1, 1.0 / 256},     {Method::abm, 3, 3, 1.0 / 128},
               {Method::rk4, 4, 4, 1.0 / 64},        {Method::tsit5, 5, 5, 1.0 / 32},
               {Method::rosenbrock, 4, 4, 1.0 / 64}, {Method::vern7, 7, 7, 1.0 / 4}};
  for (const auto& [method, order, dense_order, step] : cases) {
    std::array<double, 2> at_end{}, inside{};
    for (const int halvings : {0, 1}) {
      settings.method = method;
      settings.step = settings.max_step = std::ldexp(step, -halvings);
      const double time = 1 + *settings.max_step / 3;
      const Solution solution = solve({time});
      at_end[halvings] = std::abs(solution[0] - 1 / (2 - std::sin(8.0)));
      inside[halvings] = std::abs(solution[1] - 1 / (2 - std::sin(time)));
    }
    const std::string_view name = names_of(method)[static_cast<std::size_t>(method)];
    EXPECT_GT(std::log2(at_end[0] / at_end[1]), order - 0.3) << name;
    EXPECT_LT(std::log2(at_end[0] / at_end[1]), order + 1.3) << name;
    EXPECT_GT(std::log2(inside[0] / inside[1]), dense_order - 0.5) << name;
  }
}

TEST_F(Ode, ErrorFollowsTheTolerance) {
  make_sir(p, 0.5, 1e-5);
  until = 200;
  probes = {{Kind::peak, y}, {Kind::final, x}, {Kind::integral, 0.5 * y}, {Kind::final, z}};
  for (const Method method : {Method::tsit5, Method::vern7, Method::rosenbrock}) {
    for (const double rtol : {1e-4, 1e-7, 1e-10}) {
      settings = {method, rtol};
      const Solution solution = solve({2.5});
      const double start = 1 - 1e-5;
      EXPECT_NEAR(solution[0], 1 - (1 + std::log(5 * start)) / 5, 3 * rtol);
      EXPECT_NEAR(std::log(solution[1] / start), -5 * (1 - solution[1]), 30 * rtol);
      EXPECT_NEAR(solution[2], solution[3], 1e-13);
    }
  }
}

TEST_F(Ode, BitsDoNotDependOnTheOtherLanes) {
  make_sir(p * (1 + 0.3 * cos(t)) * (1 + (t > p)), 1, 1e-4, 0.02);
  until = 80;
  events = {{.when = y > 0.1, .set = {{0, 0.9 * x}}}, {.at = p, .every = 7, .set = {{1, y / 2}}}};
  problem.times = {0, 10, 11, 50};
  probes = {
      {Kind::peak_time, y, 2}, {Kind::last_time, y > 1e-3}, {Kind::series, y}, {Kind::mean, y}};
  std::mt19937 random(1);
  std::vector<double> values(150);
  for (double& value : values) value = std::uniform_real_distribution(0.5, 9.0)(random);
  values[7] = NAN;

  const Solution together = solve(values);
  EXPECT_EQ(std::ranges::count(together.status, Status::ok), 149);
  for (const std::size_t point : {0, 8, 70, 149}) {
    const Solution alone = solve({values[point]});
    for (std::size_t i = 0; i < probes.size(); ++i) {
      const std::size_t width = alone.results[i].size();
      EXPECT_EQ(
          std::memcmp(alone.results[i].data(), &together.results[i][point * width], 8 * width), 0);
    }
  }
}

TEST_F(Ode, ReturnsFromBelowTheSmallestNumber) {
  // ln y = -4000 t (1 - t), and z mirrors it through a latent stage that shares its fate.
  const Expr growth = 8000 * (t - 0.5);
  states = {{x, 1, growth * x, true, true},
            {y, 1, growth * y + z - y, true, true},
            {z, 0, growth * z + y - z, true, true}};
  probes = {{Kind::final, x}, {Kind::final, y}, {Kind::trough_time, x}, {Kind::at, log(x), 0.5}};
  const Solution solution = solve();
  EXPECT_NEAR(solution[0], 1, 1e-5);
  EXPECT_NEAR(solution[1], (1 + std::exp(-2.0)) / 2, 1e-5);
  EXPECT_NEAR(solution[2], 0.5, 1e-7);
  EXPECT_NEAR(solution[3], -1000, 1e-5);
}

TEST_F(Ode, KeepsASeedAtZeroUntilAnEventSowsIt) {
  states = {{x, 0, p * x, true, true}};
  events = {{.at = 0.5, .set = {{0, x + 3}}}};
  probes = {{Kind::at, log(x), 0.25}, {Kind::at, x, 0.25}, {Kind::final, x}};
  const Solution solution = solve();
  EXPECT_EQ(solution[0], -INFINITY);
  EXPECT_EQ(solution[1], 0);
  EXPECT_NEAR(solution[2], 3 * std::exp(0.5), 1e-9);
}

TEST_F(Ode, FlagsAReturnThatItCannotFollow) {
  states = {{x, 1, 8 * p * (t - 0.5) * x + (t > 2), true, true}};
  probes = {{Kind::final, x}};
  const Solution solution = solve({300, 1000});
  EXPECT_EQ(solution.status, (std::vector{Status::ok, Status::underflow}));
  EXPECT_NEAR(solution[0], 1, 1e-3);
}

TEST_F(Ode, LandsOnEverySwitchInTime) {
  until = 1000;
  const expr::Array& knots = graph.keep({100, 100.001, 700});
  const Exprs pulses{both(p <= t, t < p + 1e-3),
                     mod(t, 365) < 0.01,
                     floor(t / 7),
                     equal(search(knots, 1000 - t), 1),
                     max(0, 1e-3 - abs(t - p)),
                     sin(t) > 0.9999,
                     floor(t * t / 250000)};
  const double sine_pulses = 159 * 2 * std::acos(0.9999);
  const std::vector<double> areas{1e-3,
                                  0.03,
                                  7 * 141 * 71 + 6 * 142,
                                  1e-3,
                                  1e-6,
                                  sine_pulses,
                                  3000 - 500 * (1 + std::sqrt(2.0) + std::sqrt(3.0))};
  probes = {{Kind::final, x}};
  for (std::size_t i = 0; i < pulses.size(); ++i) {
    states = {{x, 0, pulses[i], true}};
    EXPECT_NEAR(solve({333.3})[0] / areas[i], 1, 1e-6) << i;
  }
}

TEST_F(Ode, FindsExtremesAndCrossingsBetweenSteps) {
  states = {{x, 0, y}, {y, 1, -x}};
  until = 20;
  probes = {{Kind::peak_time, x, 3},
            {Kind::peak_count, x},
            {Kind::peak, x, 4},
            {Kind::trough_time, x, {}, 6, 12},
            {Kind::peak, x, {}, 2, 3},
            {Kind::first_time, x > 0.9999},
            {Kind::last_time, x > 0.9999},
            {Kind::first_time, x > 2},
            {Kind::integral, x > 0.9999},
            {Kind::mean, x, {}, -5, pi},
            {Kind::first_time, both(0.5 < x, x < 0.501), {}, 1}};
  settings.rtol = 1e-7;
  const Solution solution = solve();
  const double half_width = std::acos(0.9999);
  EXPECT_NEAR(solution[0], 4.5 * pi, 1e-5);
  EXPECT_EQ(solution[1], 3);
  EXPECT_TRUE(std::isnan(solution[2]));
  EXPECT_NEAR(solution[3], 3.5 * pi, 1e-5);
  EXPECT_NEAR(solution[4], std::sin(2.0), 1e-6);
  EXPECT_NEAR(solution[5], pi / 2 - half_width, 1e-4);
  EXPECT_NEAR(solution[6], 4.5 * pi + half_width, 1e-4);
  EXPECT_TRUE(std::isnan(solution[7]));
  EXPECT_NEAR(solution[8], 6 * half_width, 1e-4);
  EXPECT_NEAR(solution[9], 2 / pi, 1e-6);
  EXPECT_NEAR(solution[10], pi - std::asin(0.501), 1e-5);
}

TEST_F(Ode, RingingAtASteadyStateMakesNoPeak) {
  // An overdamped approach to the endemic state, long after which stability sets the step.
  states = {{x, 0.99, 5 * (1 - x - y) - p * x * y, true}, {y, 0.01, (p * x - 1) * y, true, true}};
  until = 500;
  probes = {{Kind::peak_count, y}, {Kind::peak_count, x}};
  const Solution solution = solve({1.2, 1.5, 2, 2.5});
  EXPECT_EQ(solution.results[0], std::vector<double>(4, 0));
  EXPECT_EQ(solution.results[1], std::vector<double>(4, 0));
}

TEST_F(Ode, NoTriggeredEventIsLost) {
  // Doubling to p and halving makes a sawtooth, whose teeth y counts.
  states = {{x, 1, std::numbers::ln2 * x, true, true}, {y, 0, 0}};
  until = 50;
  events = {{.when = x > p, .set = {{0, x / 2}, {1, y + 1}}}};
  probes = {{Kind::final, y}, {Kind::peak, x}};
  std::vector<double> limits(200);
  for (std::size_t i = 0; i < limits.size(); ++i) limits[i] = 2.1 + 0.009 * double(i);
  for (const double rtol : {1e-5, 1e-12}) {
    settings.rtol = rtol;
    const Solution solution = solve(limits);
    EXPECT_EQ(solution.results[0], std::vector<double>(limits.size(), 49));
    for (std::size_t i = 0; i < limits.size(); ++i) {
      EXPECT_NEAR(solution.results[1][i] / limits[i], 1, rtol);
    }
  }
}

TEST_F(Ode, RecordsWhatHoldsAfterAnEvent) {
  states = {{x, 1, 0}};
  until = 0.9;
  events = {{.at = -0.3, .every = 0.1 + 0.2, .set = {{0, 2 * x}}},
            {.at = 0.6, .set = {{0, x + 1}}}};
  problem.times = {-1, 0, 0.3, 0.5, 0.6, 0.9, 1};
  probes = {{Kind::series, x}};
  const std::vector<double> series = solve().results[0];
  EXPECT_EQ(std::vector(series.begin() + 1, series.end() - 1),
            (std::vector<double>{2, 4, 4, 9, 18}));
  EXPECT_TRUE(std::isnan(series.front()) && std::isnan(series.back()));
}

TEST_F(Ode, NamesTheCauseOfAFailure) {
  const auto status_at = [&](double value) { return solve({value}).status[0]; };
  states = {{x, 1, -p, true}};
  EXPECT_EQ(status_at(1), Status::ok);
  EXPECT_EQ(status_at(1.001), Status::drained);
  states = {{x, p, 0, true}};
  EXPECT_EQ(status_at(-1), Status::bad_start);
  states = {{x, 1, sqrt(0.5 - t)}};
  EXPECT_EQ(status_at(1), Status::not_finite);
  states = {{x, 2, x * x}};
  EXPECT_NE(status_at(1), Status::ok);

  states = {{x, 0, 1 - 2 * y}, {y, 0, 0}};
  events = {{.when = x > 0.5, .set = {{1, 1}}}, {.when = x < 0.5, .set = {{1, 0}}}};
  EXPECT_EQ(status_at(1), Status::endless_events);
  events = {{.at = 0, .every = p}};
  EXPECT_EQ(status_at(0), Status::bad_span);
  states = {{x, 1, 0, true}};
  events = {{.at = 0.5, .set = {{0, x - p}}}};
  EXPECT_EQ(status_at(2), Status::drained);

  events.clear();
  states = {{x, 1, -p * x, true}};
  settings = {.method = Method::euler, .step = 0.1};
  EXPECT_EQ(status_at(11), Status::step_too_large);
  settings = {.method = Method::tsit5, .atol = 1e-9, .max_steps = 1000};
  EXPECT_EQ(status_at(1e6), Status::out_of_steps);
}

TEST_F(Ode, LetsACompartmentRunEmpty) {
  until = 10;
  probes = {{Kind::final, x}, {Kind::final, y}, {Kind::trough, x}};
  for (const Expr flow : {sqrt(x), pow(x, 0.7), select(x > 0, 0.3, 0)}) {
    states = {{x, 1, -flow, true}, {y, 0, flow, true}};
    const Solution solution = solve();
    EXPECT_EQ(solution.status[0], Status::ok);
    EXPECT_NEAR(solution[0], 0, 1e-9);
    EXPECT_NEAR(solution[1], 1, 1e-6);
    EXPECT_GE(solution[2], 0);
  }
}

TEST_F(Ode, StartsALongChainFromZero) {
  constexpr int stage_count = 30;
  states = {{x, 1, -x, true}};
  for (int i = 1; i < stage_count; ++i) {
    const Expr stage = graph.variable();
    states.push_back({stage, 0, states.back().symbol - stage, true});
  }
  until = 25;
  probes = {{Kind::final, states.back().symbol}};
  const double poisson = std::exp(29 * std::log(25.0) - 25 - std::lgamma(30));
  EXPECT_NEAR(solve()[0] / poisson, 1, 1e-5);
}

TEST_F(Ode, HandsStiffPointsOver) {
  // x follows 2 + sin t at any p.
  states = {{x, 2, cos(t) - p * (x - 2 - sin(t))}};
  until = 10;
  probes = {{Kind::final, x}, {Kind::trough, x}};
  settings.max_steps = 20000;
  const std::vector<double> rates{1, 1e2, 1e4, 1e7, 1e12};
  const Solution solution = solve(rates);
  for (std::size_t i = 0; i < rates.size(); ++i) {
    EXPECT_EQ(solution.status[i], Status::ok);
    EXPECT_NEAR(solution.results[0][i], 2 + std::sin(10.0), 1e-5) << rates[i];
    EXPECT_NEAR(solution.results[1][i], 1, 1e-4) << rates[i];
  }
}

TEST_F(Ode, IteratesAMap) {
  problem.system.is_discrete = true;
  states = {{x, 0, mod(x + 3, 7), true}};  // 0 3 6 2 5 1 4 0 3
  until = 8;
  probes = {{Kind::final, x},         {Kind::peak_time, x, 2},   {Kind::peak_count, x},
            {Kind::integral, x},      {Kind::mean, x, {}, 1, 3}, {Kind::first_time, x > 5},
            {Kind::last_time, x > 4}, {Kind::at, x, 4},          {Kind::trough, x, {}, 0.5, 6.5}};
  const std::vector<double> expected{3, 4, 3, 21, 4.5, 2, 4, 5, 1};
  const Solution solution = solve();
  for (std::size_t i = 0; i < expected.size(); ++i) EXPECT_EQ(solution[i], expected[i]) << i;
}

}  // namespace
}  // namespace episweep::ode
