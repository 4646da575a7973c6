// The first-order estimator is that of Saltelli and others (2010), the total one Jansen's (1999).
#include "engine/sensitivity/sobol.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/points/hash.hpp"

namespace episweep {
namespace {

// Resampling batches instead of single blocks makes the bootstrap's cost independent of the size
// of the design. A batch of 2^k consecutive Sobol points is itself evenly spread.
constexpr std::size_t most_batches = 128;
constexpr std::size_t resample_count = 400;
constexpr double tail = 0.025;

// The sums of a batch: three of A and B, then three for each parameter, where d is the change
// from A on taking that parameter from B.
enum SharedSum { block_count, value_sum, square_sum, shared_sums };
enum ParameterSum { d_sum, d_times_b_sum, d_square_sum, parameter_sums };

double quantile_of(std::vector<double>& values, double probability) {
  const auto rank =
      values.begin() + std::lround(probability * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), rank, values.end());
  return *rank;
}

}  // namespace

SobolEstimator::SobolEstimator(std::size_t parameters, std::size_t blocks)
    : parameters_(parameters),
      batch_size_(std::bit_ceil((blocks + most_batches - 1) / most_batches)),
      stride_(shared_sums + parameters * parameter_sums),
      sums_((blocks + batch_size_ - 1) / batch_size_ * stride_) {}

void SobolEstimator::add(std::size_t block, std::span<const double> values) {
  const auto missing =
      std::ranges::count_if(values, [](double value) { return !std::isfinite(value); });
  undefined_ += missing;
  if (missing > 0) return;
  if (!has_origin_) origin_ = values.front();
  has_origin_ = true;

  const double a = values.front() - origin_;
  const double b = values.back() - origin_;
  double* sums = &sums_[block / batch_size_ * stride_];
  sums[block_count] += 1;
  sums[value_sum] += a + b;
  sums[square_sum] += a * a + b * b;
  for (std::size_t parameter = 0; parameter < parameters_; ++parameter) {
    double* own = sums + shared_sums + parameter * parameter_sums;
    const double d = values[parameter + 1] - values.front();
    own[d_sum] += d;
    own[d_times_b_sum] += d * b;
    own[d_square_sum] += d * d;
  }
}

Resamples SobolEstimator::draw_resamples() const {
  Resamples resamples(resample_count, std::vector<double>(batch_count()));
  std::uint64_t draw = 0;
  for (std::vector<double>& weights : resamples) {
    for (std::size_t taken = 0; taken < weights.size(); ++taken) {
      weights[random_bits(0, draw++) % weights.size()] += 1;
    }
  }
  return resamples;
}

void SobolEstimator::estimate(std::span<const double> weights,
                              std::span<std::vector<double>> lists) const {
  std::vector<double> sums(stride_);
  for (std::size_t batch = 0; batch < weights.size(); ++batch) {
    const double* own = &sums_[batch * stride_];
    for (std::size_t term = 0; term < stride_; ++term) sums[term] += weights[batch] * own[term];
  }
  const double count = sums[block_count];
  const double mean = sums[value_sum] / (2 * count);
  const double variance = sums[square_sum] / (2 * count) - mean * mean;
  // A conserved total varies by rounding alone, and that has no causes to share out.
  const bool varies =
      std::isfinite(variance) && std::sqrt(variance) > 1e-12 * std::abs(origin_ + mean);
  if (count < 2 || !varies) return;
  for (std::size_t parameter = 0; parameter < parameters_; ++parameter) {
    const double* own = &sums[shared_sums + parameter * parameter_sums];
    lists[2 * parameter].push_back((own[d_times_b_sum] - mean * own[d_sum]) / count / variance);
    lists[2 * parameter + 1].push_back(own[d_square_sum] / (2 * count) / variance);
  }
}

std::vector<SobolEstimator::Indices> SobolEstimator::indices(const Resamples& resamples) const {
  std::vector<Indices> all(parameters_, {NAN, NAN, NAN, NAN, NAN, NAN});
  std::vector<std::vector<double>> lists(2 * parameters_);
  estimate(std::vector<double>(batch_count(), 1), lists);
  if (lists.front().empty()) return all;
  for (const std::vector<double>& weights : resamples) estimate(weights, lists);
  for (std::size_t list = 0; list < lists.size(); ++list) {
    double* index = &all[list / 2][list % 2 * 3];
    index[0] = lists[list].front();
    index[1] = quantile_of(lists[list], tail);
    index[2] = quantile_of(lists[list], 1 - tail);
  }
  return all;
}

}  // namespace episweep
