#include "kernels/memory/history.hpp"

#include <cmath>

namespace episweep::memory {
namespace {

std::size_t ages_to_keep(const Curve& curve, double step, std::size_t count) {
  const double until_faded = std::ceil(curve.fading.end() / step);
  return until_faded < static_cast<double>(count) ? static_cast<std::size_t>(until_faded) : count;
}

}  // namespace

AgeWeights first_order_weights(const Curve& curve, double step, std::size_t count) {
  AgeWeights weights;
  double now = curve.start - curve.plateau;
  for (std::size_t age = 1; age <= ages_to_keep(curve, step, count); ++age) {
    const double next = curve.fading(step * static_cast<double>(age) * just_after);
    weights.present.push_back(now);
    weights.of_amount.push_back({next, 0});
    now = next;
  }
  return weights;
}

// During the coming step, a cell's members pass from its own span of ages into the next.
AgeWeights tilted_weights(const Curve& curve, double step, std::size_t count) {
  AgeWeights weights;
  Moments now = curve.fading.moments(0, step);
  for (std::size_t age = 1; age <= ages_to_keep(curve, step, count); ++age) {
    const Moments next = curve.fading.moments(step * static_cast<double>(age), step);
    weights.present.push_back(now[0]);
    weights.of_amount.push_back({next[0], now[1] + next[0] - next[1]});
    weights.of_tilt.push_back({2 * next[1] - next[0], now[2] - now[1] + next[1] - next[2]});
    now = next;
  }
  return weights;
}

}  // namespace episweep::memory
