#include "engine/waning/survival.hpp"

#include <algorithm>

namespace episweep {
namespace {

using memory::Complex;
using memory::Transform;

Complex reciprocal(Complex z) {
  return std::conj(z) / std::norm(z);
}

void add_pole(Transform& sum, Complex weight, Complex rate) {
  const Complex inverse = reciprocal(rate);
  sum.value += weight * inverse;
  sum.slope -= weight * inverse * inverse;
}

// Those of the fading part.
Transform transform_of_modes(const memory::Modes& modes, Complex rate) {
  Transform sum;
  for (const memory::Mode& mode : modes) {
    if (mode.rate == 0.0) continue;
    add_pole(sum, 0.5 * mode.weight, rate + mode.rate);
    add_pole(sum, 0.5 * std::conj(mode.weight), rate + std::conj(mode.rate));
  }
  return sum;
}

// (1 - (1 + rate)^-shape) / rate, by its series where that form would cancel.
Transform transform_of_gamma(double shape, Complex rate) {
  if (std::norm(rate) * (shape + 1) * (shape + 1) < 1e-3) {
    Transform sum{shape, 0};
    Complex term = -shape * (shape + 1) / 2;
    for (int n = 1; n < 12; ++n) {
      sum.value += term * rate;
      sum.slope += term * static_cast<double>(n);
      term *= -rate * ((shape + n + 1) / (n + 2));
    }
    return sum;
  }
  const Complex leaving = std::exp(-shape * std::log(1.0 + rate));
  const Complex value = (1.0 - leaving) * reciprocal(rate);
  return {value, (shape * leaving * reciprocal(1.0 + rate) - value) * reciprocal(rate)};
}

Transform transform_of(const Shape& shape, Complex rate) {
  if (shape.gamma_shape > 0) return transform_of_gamma(shape.gamma_shape, rate);
  // Towards the modes' own poles, the errors of their tails grow.
  const auto is_near = [&](const memory::Mode& mode) {
    return mode.rate != 0.0 && rate.real() < -mode.rate.real() / 4;
  };
  const bool uses_modes =
      shape.has_fine_modes && shape.modes && std::ranges::none_of(*shape.modes, is_near);
  Transform sum =
      uses_modes ? transform_of_modes(*shape.modes, rate) : shape.curve.fading.transform(rate);
  if (shape.curve.plateau > 0) add_pole(sum, shape.curve.plateau, rate);
  return sum;
}

}  // namespace

Transform Survival::transform(Complex rate) const {
  const Transform own = transform_of(*shape, rate * unit);
  return {own.value * unit, own.slope * (unit * unit)};
}

}  // namespace episweep
