#include "kernels/memory/curve.hpp"

#include <algorithm>
#include <cmath>

namespace episweep::memory {
namespace {

using Fault = Curve::Fault;

constexpr double just_after_entry = 1e-300;
constexpr double faded = 1e-16;
constexpr double rounding = 1e-10;  // a curve may rise, or leave [0, 1], by this much
constexpr double smallest_jump = 1e-9;

struct Sample {
  double age = 0;
  double value = 0;
};

// The first age in [0, high] at which a falling function is down to `level`.
template <class Falling>
double first_age_at(const Falling& function, double level, double high) {
  double low = 0;
  for (double middle = high / 2; low < middle && middle < high; middle = (low + high) / 2) {
    (function(middle) <= level ? high : low) = middle;
  }
  return high;
}

// The curve at doubling ages, until it has faded or no span of time could reach further.
std::vector<Sample> survey(const std::function<double(double)>& value_at) {
  std::vector<Sample> samples{{0, value_at(just_after_entry)}};
  int past_fading = 0;
  for (int exponent = -60; exponent <= 100 && past_fading < 4; ++exponent) {
    const double age = std::ldexp(1.0, exponent);
    const double value = value_at(age);
    // A formula may overflow long after it has settled.
    const bool has_settled = samples.size() > 2 && samples.back().value < samples.front().value &&
                             samples.end()[-2].value - samples.back().value < 1e-14;
    if (std::isnan(value) && (has_settled || past_fading > 0)) break;
    samples.push_back({age, value});
    if (value <= faded) ++past_fading;
  }
  return samples;
}

Curve first_fault(std::vector<Sample> samples) {
  std::ranges::sort(samples, {}, &Sample::age);
  double lowest = 1;
  for (const auto [age, value] : samples) {
    if (std::isnan(value)) return {Fault::not_a_number, age};
    if (value < -rounding || value > 1 + rounding) return {Fault::out_of_range, age};
    if (value > lowest + rounding) return {Fault::rises, age};
    lowest = std::min(lowest, value);
  }
  return {};
}

std::vector<double> cuts_of(double half_life, double end, std::span<const double> corners) {
  std::vector<double> cuts{0, end};
  for (double age = 1.5 * half_life; 1.5 * age < end; age *= 2) cuts.push_back(age);
  for (const double age : corners) {
    if (age > 0 && age < end) cuts.push_back(age);
  }
  std::ranges::sort(cuts);
  return cuts;
}

std::vector<Curve::Jump> jumps_of(const Piecewise& fading, double half_life) {
  std::vector<Curve::Jump> jumps;
  for (const Piecewise::Piece& piece : fading.pieces()) {
    const double size = piece.polynomial(1) - fading(piece.to);
    // An infinite slope at entry is not a jump.
    if (size > smallest_jump && piece.to > 1e-9 * half_life) jumps.push_back({piece.to, size});
  }
  return jumps;
}

}  // namespace

double Curve::age_at(double level) const {
  return first_age_at(fading, level, fading.end());
}

Curve make_curve(const Sampler& survival, std::span<const double> corners) {
  const auto value_at = [&](double age) {
    double value = 0;
    survival({&age, 1}, {&value, 1});
    return value;
  };
  std::vector<Sample> samples = survey(value_at);
  Curve curve = first_fault(samples);
  if (curve.fault != Fault::none) return curve;

  curve.start = std::clamp(samples.front().value, 0.0, 1.0);
  curve.plateau = samples.back().value > faded ? std::min(samples.back().value, curve.start) : 0;
  const double floor = curve.plateau + faded + 1e-15 * curve.plateau;
  if (curve.start <= floor) return curve;

  const auto age_at = [&](double level) {
    const auto is_down = [&](Sample sample) { return sample.value <= level; };
    return first_age_at(value_at, level, std::ranges::find_if(samples, is_down)->age);
  };
  curve.half_life = age_at((curve.start + curve.plateau) / 2);
  const std::vector<double> cuts = cuts_of(curve.half_life, age_at(floor), corners);

  const Sampler fading_part = [&](std::span<const double> ages, std::span<double> values) {
    survival(ages, values);
    for (std::size_t i = 0; i < ages.size(); ++i) {
      samples.push_back({ages[i], values[i]});
      values[i] -= curve.plateau;
    }
  };
  std::optional<Piecewise> fading = Piecewise::of(fading_part, cuts, 1e-15);
  if (Curve faulty = first_fault(samples); faulty.fault != Fault::none) return faulty;
  if (!fading) return {Fault::too_rough, samples.back().age};
  curve.fading = std::move(*fading);
  curve.jumps = jumps_of(curve.fading, curve.half_life);
  return curve;
}

}  // namespace episweep::memory
