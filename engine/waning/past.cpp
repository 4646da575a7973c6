#include "engine/waning/past.hpp"

#include <algorithm>
#include <cmath>

namespace episweep {
namespace {

constexpr double folds_to_fade = 37;  // exp(-37) is below 1e-16
constexpr std::size_t survey_ages = 64;

// The largest of the density times the curve, at even ages in (from, to].
double largest_between(const memory::Sampler& density, const Survival& law, double from,
                       double to) {
  std::array<double, survey_ages> ages{};
  std::array<double, survey_ages> values{};
  for (std::size_t i = 0; i < survey_ages; ++i)
    ages[i] = from + (to - from) * (i + 0.5) / survey_ages;
  density(ages, values);
  double largest = 0;
  for (std::size_t i = 0; i < survey_ages; ++i) {
    largest = std::max(largest, std::abs(values[i]) * law(ages[i]));
  }
  return largest;
}

// Doubling ages, up to one beyond which nobody counts. Empty if there is none.
std::vector<double> ages_that_count(const memory::Sampler& density, double loss,
                                    const Survival& law) {
  const memory::Curve& curve = law.curve();
  const double end = curve.plateau > 0 ? INFINITY : curve.fading.end() * law.unit;
  const double by_loss = loss > 0 ? folds_to_fade / loss : INFINITY;
  // An inflow that seems to have ended may have run earlier still.
  const double at_least = std::min({end, by_loss, 1e9 * curve.half_life * law.unit});
  std::vector<double> ages{0, std::min(curve.half_life * law.unit, at_least) / 64};
  double total = 0;
  for (int doubling = 0; doubling < 200; ++doubling) {
    const double from = ages.back();
    const double to = std::min(2 * from, end);
    const double part = (to - from) * largest_between(density, law, from, to);
    total += part;
    ages.push_back(to);
    if (to >= at_least && part <= 1e-15 * total) return ages;
    // The curve's tail was cut off where it is tiny, but the inflow may make up for that.
    if (to == end) {
      const double at_end = end * largest_between(density, law, end * (1 - 1e-9), end);
      return !curve.jumps.empty() || at_end <= 1e-7 * total ? ages : std::vector<double>();
    }
  }
  return {};
}

}  // namespace

std::optional<Past> Past::exponential(double inflow, double growth, double loss,
                                      const Survival& law) {
  const double decay = growth + loss;
  if (!std::isfinite(inflow + decay)) return {};
  if (inflow == 0) return Past();
  const memory::Curve& curve = law.curve();
  const bool has_short_tail = curve.plateau == 0 && curve.fading.end() < 1e6 * curve.half_life;
  if (decay < 0 || (decay == 0 && !has_short_tail)) {
    const auto density = [=](std::span<const double> ages, std::span<double> values) {
      for (std::size_t i = 0; i < ages.size(); ++i) values[i] = inflow * std::exp(-decay * ages[i]);
    };
    return sampled(density, loss, law, [](double) { return std::vector<double>(); });
  }
  Past past;
  past.decay_ = decay;
  past.loss_ = loss;
  past.oldest_ = folds_to_fade / decay;
  if (curve.plateau == 0) past.oldest_ = std::min(past.oldest_, curve.fading.end() * law.unit);
  past.per_level_ = law.transform(decay).value.real();
  past.resize(inflow);
  return past;
}

bool Past::resize(double inflow) {
  if (per_level_ == 0 || inflow == 0 || !std::isfinite(inflow)) return false;
  level_ = inflow;
  built_up_ = inflow * per_level_;
  return true;
}

std::optional<Past> Past::of(const Formula& inflow, std::span<const double> arguments, double start,
                             double loss, const Survival& law) {
  const auto density = [&, by_time = inflow.sampler(arguments)](std::span<const double> ages,
                                                                std::span<double> values) {
    std::vector<double> times;
    for (const double age : ages) times.push_back(start - age);
    by_time(times, values);
    for (std::size_t i = 0; i < ages.size(); ++i) values[i] *= std::exp(-loss * ages[i]);
  };
  return sampled(density, loss, law, [&](double oldest) {
    std::vector<double> corners = inflow.corners(arguments, start - oldest, start);
    for (double& corner : corners) corner = start - corner;
    return corners;
  });
}

std::optional<Past> Past::sampled(const memory::Sampler& density, double loss, const Survival& law,
                                  const std::function<std::vector<double>(double)>& corners_to) {
  if (law.start() == 0) return Past();
  std::vector<double> cuts = ages_that_count(density, loss, law);
  if (cuts.empty()) return {};
  const double noise = 1e-13 * largest_between(density, law, 0, 64 * cuts[1]);
  const std::vector<double> corners = corners_to(cuts.back());
  cuts.insert(cuts.end(), corners.begin(), corners.end());
  std::ranges::sort(cuts);
  std::optional<memory::Piecewise> pieces = memory::Piecewise::of(density, cuts, noise);
  if (!pieces) return {};

  Past past;
  past.loss_ = loss;
  past.sampled_ = std::make_shared<const memory::Piecewise>(std::move(*pieces));
  for (const memory::Piecewise::Piece& piece : past.sampled_->pieces()) {
    if (piece.polynomial.size() > 1 || piece.polynomial(0) != 0) past.oldest_ = piece.to;
  }
  for (const memory::Piecewise::Piece& piece : law.curve().fading.pieces()) {
    past.law_cuts_.push_back(piece.to * law.unit);
  }
  past.built_up_ = past.weighted(law);
  return past;
}

// Between their joint cuts, the density is a polynomial and the weight as good as one.
double Past::weighted(const std::function<double(double)>& weight) const {
  double sum = 0;
  auto cut = law_cuts_.begin();
  for (const memory::Piecewise::Piece& piece : sampled_->pieces()) {
    for (double from = piece.from, to = 0; from < piece.to; from = to) {
      while (cut != law_cuts_.end() && *cut <= from) ++cut;
      to = cut == law_cuts_.end() ? piece.to : std::min(*cut, piece.to);
      for (const memory::GaussPoint point : memory::Legendre::points()) {
        const double age = from + (to - from) * (1 + point.x) / 2;
        sum += point.weight * (to - from) / 2 * piece.polynomial(piece.local(age)) * weight(age);
      }
    }
  }
  return sum;
}

double Past::operator()(double age) const {
  return sampled_ ? (*sampled_)(age) : level_ * std::exp(-decay_ * age);
}

memory::Cell Past::cell(double from, double width) const {
  if (sampled_) {
    const memory::Moments moments = sampled_->moments(from, width);
    return {width * moments[0], 3 * width * (2 * moments[1] - moments[0])};
  }
  const double half = decay_ * width / 2;
  const double amount = (*this)(from) * (half > 0 ? -std::expm1(-2 * half) / decay_ : width);
  return {amount, -amount * half / (1 + half * half / 15)};
}

memory::Complex Past::transform(memory::Complex rate) const {
  if (sampled_) return sampled_->transform(rate).value;
  return level_ * std::conj(rate + decay_) / std::norm(rate + decay_);
}

double Past::in_stage(std::size_t done, double rate) const {
  const auto n = static_cast<double>(done);
  if (!sampled_) return level_ / (rate + decay_) * std::pow(rate / (rate + decay_), n);
  const double factorial = std::tgamma(n + 1);
  return weighted(
      [&](double age) { return std::pow(rate * age, n) * std::exp(-rate * age) / factorial; });
}

}  // namespace episweep
