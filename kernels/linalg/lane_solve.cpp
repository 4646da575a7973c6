#include "kernels/linalg/lane_solve.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace episweep::linalg {
namespace {

using lanes::pack_lanes;
using lanes::RowValues;

using Values = std::array<double, pack_lanes>;

bool is_zero(const Values& values) {
  std::uint64_t bits = 0;
  for (const double value : values) bits |= std::bit_cast<std::uint64_t>(value);
  return bits << 1U == 0;
}

void subtract_product(Values& from, const Values a, const Values b) {
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < pack_lanes; ++lane) from[lane] -= a[lane] * b[lane];
}

Values product(Values a, const Values b) {
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < pack_lanes; ++lane) a[lane] *= b[lane];
  return a;
}

// Unknowns go from the last to the first, and entries that are zero on every lane are skipped.
class Elimination {
 public:
  explicit Elimination(std::size_t size) : size_(size) { columns_.reserve(size + 1); }

  void solve(RowValues* entries) {
    entries_ = entries;
    for (std::size_t k = size_; k-- > 0;) {
      if (k > 0) choose_pivots(k);
      for (double& pivot : at(k, k)) pivot = 1 / (pivot == 0 ? 1e-100 : pivot);
      eliminate(k);
    }
    for (std::size_t k = 0; k < size_; ++k) {
      for (std::size_t j = 0; j < k; ++j) subtract_product(at(k, size_), at(k, j), at(j, size_));
      at(k, size_) = product(at(k, size_), at(k, k));
    }
  }

 private:
  Values& at(std::size_t i, std::size_t j) { return entries_[i * (size_ + 1) + j].lane; }

  // The diagonal stays unless it is far smaller than another, since swaps fill the zeros in.
  void choose_pivots(std::size_t k) {
    for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
      std::size_t best = k;
      double largest = 1e3 * std::abs(at(k, k)[lane]);
      for (std::size_t i = 0; i < k; ++i) {
        if (std::abs(at(i, k)[lane]) <= largest) continue;
        largest = std::abs(at(i, k)[lane]);
        best = i;
      }
      if (best == k) continue;
      const auto swap_keeping_determinant = [&](std::size_t j) {
        at(best, j)[lane] = -std::exchange(at(k, j)[lane], at(best, j)[lane]);
      };
      for (std::size_t j = 0; j <= k; ++j) swap_keeping_determinant(j);
      swap_keeping_determinant(size_);
    }
  }

  void eliminate(std::size_t k) {
    columns_.assign(1, size_);
    for (std::size_t j = 0; j < k; ++j) {
      if (!is_zero(at(k, j))) columns_.push_back(j);
    }
    const RowValues* const pivot_row = entries_ + k * (size_ + 1);
    for (std::size_t i = 0; i < k; ++i) {
      if (is_zero(at(i, k))) continue;
      const Values multiplier = product(at(i, k), at(k, k));
      RowValues* const row = entries_ + i * (size_ + 1);
      for (const std::size_t j : columns_)
        subtract_product(row[j].lane, multiplier, pivot_row[j].lane);
    }
  }

  std::size_t size_;
  RowValues* entries_ = nullptr;
  std::vector<std::size_t> columns_;
};

}  // namespace

void solve_on_lanes(lanes::Packs packs, lanes::Row first, std::size_t size) {
  Elimination elimination(size);
  for (const lanes::Pack pack : packs)
    elimination.solve(pack.rows + static_cast<std::size_t>(first));
}

}  // namespace episweep::linalg
