#include "engine/fit/likelihood.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <limits>

namespace episweep::fitting {
namespace {

/// std::lgamma writes to a global.
double log_gamma(double x) {
  int sign = 0;
  return lgamma_r(x, &sign);
}

/// b log(a / b), accurate for a near b and for a near 0.
double weighted_log_ratio(double a, double b, double difference) {
  if (b == 0) return 0;
  return b * (a < b / 2 ? std::log(a / b) : std::log1p(difference / b));
}

}  // namespace

Likelihood::Likelihood(const Problem& problem, const Point& point)
    : problem_(problem), size_(problem.has_size() ? point.back() : 0) {}

double Likelihood::squared_residual(double mean, double value) const {
  if (problem_.loss == Loss::squares) return (mean - value) * (mean - value);
  mean = std::max(mean, least_mean);
  const double excess = mean - value;
  const double rise =
      problem_.has_size() ? weighted_log_ratio(mean + size_, value + size_, excess) : excess;
  return std::max(2 * (rise - weighted_log_ratio(mean, value, excess)), 0.0);
}

double Likelihood::residual(double mean, double value) const {
  if (problem_.loss == Loss::squares) return mean - value;
  return std::copysign(std::sqrt(squared_residual(mean, value)), mean - value);
}

double Likelihood::slope(double mean, double value) const {
  if (problem_.loss == Loss::squares) return 1;
  // Near a mean of zero the slope has no limit, and would only magnify rounding errors.
  if (mean <= (value == 0 ? 1e-8 : least_mean)) return 0;
  if (std::abs(mean - value) < 1e-6 * value) return 1 / std::sqrt(variance(mean));
  return (mean - value) / variance(mean) / residual(mean, value);
}

double Likelihood::variance(double mean) const {
  if (problem_.loss == Loss::squares) return 1;
  return problem_.has_size() ? mean + mean * mean / size_ : mean;
}

double Likelihood::deviance(Prediction prediction) const {
  constexpr double failed = std::numeric_limits<double>::infinity();
  double sum = 0;
  for (const Datum& datum : problem_.data) {
    if (!std::isfinite(prediction[datum.slot])) return failed;
    sum += squared_residual(prediction[datum.slot], datum.value);
  }
  return std::isnan(sum) ? failed : sum;
}

double Likelihood::loss_of_perfect_fit(double value) const {
  if (value == 0) return 0;
  const double poisson = log_gamma(value + 1) - value * std::log(value);
  if (!problem_.has_size()) return poisson + value;
  return poisson + log_gamma(size_) - log_gamma(value + size_) + value * std::log(size_) +
         (value + size_) * std::log1p(value / size_);
}

double Likelihood::loss(Prediction prediction) const {
  if (problem_.loss == Loss::squares) return deviance(prediction);
  double sum = deviance(prediction) / 2;
  for (const Datum& datum : problem_.data) sum += loss_of_perfect_fit(datum.value);
  return sum;
}

double best_size(const Problem& problem, Prediction prediction) {
  const Unknown& size = problem.unknowns.back();
  const auto loss = [&](double log_size) {
    return Likelihood(problem, {std::exp(log_size)}).loss(prediction);
  };
  constexpr int bits = 22;
  const auto [log_size, least] =
      boost::math::tools::brent_find_minima(loss, std::log(size.low), std::log(size.high), bits);
  // Towards the Poisson limit the loss levels off into rounding errors.
  return loss(std::log(size.high)) < least + 1e-5 ? size.high : std::exp(log_size);
}

}  // namespace episweep::fitting
