#include "kernels/linalg/lane_solve.hpp"

#include <algorithm>
#include <cmath>

namespace episweep::linalg {
namespace {

using lanes::pack_lanes;
using lanes::RowValues;

class PackSystem {
 public:
  PackSystem(RowValues* entries, std::size_t size) : entries_(entries), size_(size) {}

  void solve() {
    for (std::size_t k = 0; k < size_; ++k) {
      raise_pivots(k);
      for (double& pivot : at(k, k)) pivot = 1 / (pivot + (pivot == 0 ? 1e-100 : 0));
      for (std::size_t i = k + 1; i < size_; ++i) eliminate(i, k);
    }
    for (std::size_t k = size_; k-- > 0;) {
      const Values unknown = product(at(k, size_), at(k, k));
      at(k, size_) = unknown;
      for (std::size_t i = 0; i < k; ++i) subtract(at(i, size_), product(at(i, k), unknown));
    }
  }

 private:
  using Values = std::array<double, pack_lanes>;

  Values& at(std::size_t i, std::size_t j) { return entries_[i * (size_ + 1) + j].lane; }

  static Values product(Values a, const Values& b) {
    for (std::size_t lane = 0; lane < pack_lanes; ++lane) a[lane] *= b[lane];
    return a;
  }
  static void subtract(Values& a, const Values b) {
    for (std::size_t lane = 0; lane < pack_lanes; ++lane) a[lane] -= b[lane];
  }

  void raise_pivots(std::size_t k) {
    if (k + 1 == size_) return;
    for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
      std::size_t best = k;
      for (std::size_t i = k + 1; i < size_; ++i) {
        if (std::abs(at(i, k)[lane]) > std::abs(at(best, k)[lane])) best = i;
      }
      if (best == k) continue;
      for (std::size_t j = k; j <= size_; ++j) std::swap(at(k, j)[lane], at(best, j)[lane]);
    }
  }

  void eliminate(std::size_t i, std::size_t k) {
    if (std::ranges::all_of(at(i, k), [](double entry) { return entry == 0; })) return;
    const Values multiplier = product(at(i, k), at(k, k));
    for (std::size_t j = k + 1; j <= size_; ++j) subtract(at(i, j), product(multiplier, at(k, j)));
  }

  RowValues* entries_;
  std::size_t size_;
};

}  // namespace

void solve_on_lanes(lanes::Packs packs, lanes::Row first, std::size_t size) {
  for (const lanes::Pack pack : packs) {
    PackSystem(pack.rows + static_cast<std::size_t>(first), size).solve();
  }
}

}  // namespace episweep::linalg
