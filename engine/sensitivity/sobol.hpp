// Sobol indices from the values of one output over a Saltelli design.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace episweep {

/// Bootstrap resamples: for each, how often it draws each batch of blocks.
using Resamples = std::vector<std::vector<double>>;

/// Takes the design block by block and keeps only sums, one set for each batch of blocks.
class SobolEstimator {
 public:
  /// The first-order index with its lower and upper limit, then the same of the total index.
  using Indices = std::array<double, 6>;

  SobolEstimator(std::size_t parameters, std::size_t blocks);

  /// The values at A, at A with each parameter in turn from B, and at B. A block with a value that
  /// is not finite is left out whole.
  void add(std::size_t block, std::span<const double> values);

  /// The same for every estimator of this size.
  Resamples draw_resamples() const;
  /// One for each parameter. NaN if the output does not vary, or too few blocks are left.
  std::vector<Indices> indices(const Resamples& resamples) const;
  std::size_t undefined() const { return undefined_; }

 private:
  std::size_t batch_count() const { return sums_.size() / stride_; }
  /// Appends the first-order and the total index of each parameter to its list, if they exist.
  void estimate(std::span<const double> weights, std::span<std::vector<double>> lists) const;

  std::size_t parameters_;
  std::size_t batch_size_;
  std::size_t stride_;
  std::vector<double> sums_;
  bool has_origin_ = false;
  double origin_ = 0;  // subtracted from every value, so that a large mean costs no digits
  std::size_t undefined_ = 0;
};

}  // namespace episweep
