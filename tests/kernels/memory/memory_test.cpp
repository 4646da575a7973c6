#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <random>

#include "kernels/memory/history.hpp"
#include "kernels/memory/modal_fit.hpp"

namespace episweep::memory {
namespace {

using Survival = double (*)(double);

Curve curve_of(Survival survival) {
  return make_curve([=](std::span<const double> ages, std::span<double> values) {
    for (std::size_t i = 0; i < ages.size(); ++i) values[i] = survival(ages[i]);
  });
}

double titre(double age) {
  return std::erfc((age - 2.768) / std::numbers::sqrt2) / 2;
}

TEST(Curve, FindsStartPlateauAndUnannouncedJumps) {
  const Curve curve = curve_of([](double s) { return s < 0.7501 ? 0.9 : s < 41 ? 0.5 : 0.2; });
  EXPECT_EQ(curve.start, 0.9);
  EXPECT_EQ(curve.plateau, 0.2);
  ASSERT_EQ(curve.jumps.size(), 2U);
  EXPECT_NEAR(curve.jumps[0].age, 0.7501, 1e-11);
  EXPECT_NEAR(curve.jumps[0].size, 0.4, 1e-12);
  EXPECT_NEAR(curve.jumps[1].age, 41, 1e-11);
}

TEST(Curve, ReportsFaults) {
  using enum Curve::Fault;
  EXPECT_EQ(curve_of([](double s) { return 1 - s / 100; }).fault, out_of_range);
  EXPECT_EQ(curve_of([](double s) { return 1.5 * std::exp(-s); }).fault, out_of_range);
  EXPECT_EQ(curve_of([](double s) { return std::sqrt(1 - s / 3); }).fault, not_a_number);
  const Survival bump = [](double s) { return std::exp(-s) + (s > 2.3 && s < 2.9 ? 0.01 : 0); };
  EXPECT_EQ(curve_of(bump).fault, rises);
}

TEST(Curve, TransformMatchesClosedForms) {
  const Curve smooth = curve_of([](double s) { return (1 + s) * std::exp(-s); });
  const Curve step = curve_of([](double s) { return s < 3 ? 1.0 : 0.0; });
  for (const Complex z : {Complex(1e-2), {-0.2, 0.3}, {0, 2}, {0.5, 9}, {-0.1, 400}, {900, -3}}) {
    const Complex q = 1.0 / (1.0 + z);
    EXPECT_LT(std::abs(smooth.fading.transform(z).value - (q + q * q)), 1e-10) << z;
    EXPECT_LT(std::abs(smooth.fading.transform(z).slope + q * q + 2.0 * q * q * q), 1e-9) << z;
    EXPECT_LT(std::abs(step.fading.transform(z).value - (1.0 - std::exp(-3.0 * z)) / z), 1e-12)
        << z;
  }
  EXPECT_NEAR(smooth.fading.transform(0).value.real(), 2, 1e-12);
}

TEST(ModalFit, StaysWithinToleranceWithFewModes) {
  const std::vector<Survival> curves{
      titre,
      [](double s) { return std::exp(-s * s); },
      [](double s) { return std::erfc(std::log(s) / std::numbers::sqrt2) / 2; },
      [](double s) { return 1 / (1 + s * s * s); },
      [](double s) { return 0.3 + 0.6 * titre(s / 1000); },
  };
  for (const Survival survival : curves) {
    const Curve curve = curve_of(survival);
    for (const double tolerance : {1e-4, 1e-6, 1e-8}) {
      const Modes modes = fit_modes(curve, tolerance).value_or(Modes());
      EXPECT_LE(modes.size(), 24U);
      EXPECT_NEAR(sum_at(modes, 0), curve.start, tolerance / 100);
      for (double age = curve.half_life / 10; age < 1e4 * curve.half_life; age *= 1.013) {
        ASSERT_NEAR(sum_at(modes, age), survival(age), 1.1 * tolerance) << age;
      }
    }
  }
}

TEST(ModalFit, RecoversAMixture) {
  const Survival mixture = [](double s) { return 0.25 * std::exp(-s) + 0.75 * std::exp(-s / 100); };
  const Modes modes = fit_modes(curve_of(mixture), 1e-8).value_or(Modes());
  ASSERT_EQ(modes.size(), 2U);
  EXPECT_NEAR(modes[0].rate.real(), 0.01, 1e-9);
  EXPECT_NEAR(modes[1].weight.real(), 0.25, 1e-8);
}

TEST(ModalFit, DeclinesJumpsAndCorners) {
  EXPECT_FALSE(fit_modes(curve_of([](double s) { return s < 2 ? 1.0 : 0.0; }), 1e-6));
  EXPECT_FALSE(fit_modes(curve_of([](double s) { return std::max(0.0, 1 - s); }), 1e-6));
}

// Feeds random cells with random removal, and compares with the plain sum now and then.
void expect_plain_sums(const HistoryMaker& make, const AgeWeights& weights, std::size_t blocks) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> uniform;
  std::vector<Cell> cells;
  const auto draw = [&] {
    CellBlock block;
    for (Cell& cell : block) cells.push_back(cell = {uniform(random), uniform(random) - 0.5});
    return block;
  };
  const std::unique_ptr<History> history = make();
  OutlookBlock outlooks = history->start(std::array{draw(), draw(), draw()});
  for (std::size_t block = 0; block < blocks; ++block) {
    if (block % 7 == 0 || block + 6 > blocks) {
      const std::size_t later = block % block_steps;
      Outlook sum;
      for (std::size_t i = 0; i < cells.size(); ++i) {
        sum += weights.outlook(cells.size() - i + later, cells[i]);
      }
      ASSERT_NEAR(outlooks[later].at_end, sum.at_end, 1e-9) << block;
      ASSERT_NEAR(outlooks[later].on_average, sum.on_average, 1e-9) << block;
    }
    const double kept = block == blocks - 5 ? 0 : 1 - 0.01 * uniform(random);
    for (Cell& cell : cells) cell = {cell.amount * kept, cell.tilt * kept};
    outlooks = history->advance(draw(), kept);
  }
}

TEST(History, BothFormsEqualThePlainSum) {
  const Curve curve = curve_of(titre);
  for (const auto weigh : {first_order_weights, tilted_weights}) {
    for (const double step : {1.0, 0.02, 0.0015}) {
      const AgeWeights weights = weigh(curve, step, 100'000);
      expect_plain_sums(prepare_renewal(weights), weights, 200);
      expect_plain_sums(prepare_transport(weights), weights, 200);
    }
  }
}

}  // namespace
}  // namespace episweep::memory
