#include "engine/points/distribution.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>

namespace episweep {
namespace {

using Arguments = Distribution::Arguments;
namespace policies = boost::math::policies;

// Workers draw the values, so nothing may throw. Long double would be several times slower.
constexpr policies::policy<policies::promote_double<false>,
                           policies::domain_error<policies::ignore_error>,
                           policies::overflow_error<policies::ignore_error>,
                           policies::evaluation_error<policies::ignore_error>>
    quietly;

double standard_normal(double probability) {
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * probability, quietly);
}

double triangular_quantile(Arguments a, double probability) {
  const double width = a[2] - a[0];
  if (probability * width < a[1] - a[0]) {
    return a[0] + std::sqrt(probability * width * (a[1] - a[0]));
  }
  return a[2] - std::sqrt((1 - probability) * width * (a[2] - a[1]));
}

bool both_positive(Arguments a) {
  return a[0] > 0 && a[1] > 0;
}

constexpr std::array<Distribution, 7> known_distributions{{
    {"uniform", "uniform(low, high)", "low < high", [](Arguments a) { return a[0] < a[1]; },
     [](Arguments a, double p) { return std::lerp(a[0], a[1], p); }},
    {"loguniform", "loguniform(low, high)", "0 < low < high",
     [](Arguments a) { return 0 < a[0] && a[0] < a[1]; },
     [](Arguments a, double p) {
       return std::clamp(std::exp(std::lerp(std::log(a[0]), std::log(a[1]), p)), a[0], a[1]);
     }},
    {"normal", "normal(mean, sd)", "sd > 0", [](Arguments a) { return a[1] > 0; },
     [](Arguments a, double p) { return a[0] + a[1] * standard_normal(p); }},
    {"lognormal", "lognormal(median, sdlog)", "median > 0 and sdlog > 0", both_positive,
     [](Arguments a, double p) { return a[0] * std::exp(a[1] * standard_normal(p)); }},
    {"gamma", "gamma(mean, shape)", "mean > 0 and shape > 0", both_positive,
     [](Arguments a, double p) {
       return a[0] / a[1] * boost::math::gamma_p_inv(a[1], p, quietly);
     }},
    {"beta", "beta(a, b)", "a > 0 and b > 0", both_positive,
     [](Arguments a, double p) { return boost::math::ibeta_inv(a[0], a[1], p, quietly); }},
    {"triangular", "triangular(low, mode, high)", "low <= mode <= high and low < high",
     [](Arguments a) { return a[0] <= a[1] && a[1] <= a[2] && a[0] < a[2]; }, triangular_quantile},
}};

}  // namespace

std::span<const Distribution> distributions() {
  return known_distributions;
}

}  // namespace episweep
