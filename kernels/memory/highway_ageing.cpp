#include "kernels/memory/ageing.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/memory/highway_ageing.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace episweep::memory::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t widest = 8;
constexpr std::size_t group_size = 4;  // vectors in flight, which hides the latency of a product

using Doubles = hn::CappedTag<double, widest>;
using Vector = hn::Vec<Doubles>;

struct alignas(64) Sums {
  double at_end[block_steps][widest] = {};
  double on_average[block_steps][widest] = {};
};

// A group of ages stays in registers for a whole block of steps, so the density passes through
// the cache once a block instead of once a step.
template <bool is_tilted>
HWY_INLINE void age_group(double* amounts, double* tilts, double kept, const AgeShares& shares,
                          std::size_t first_age, Sums& sums) {
  const Doubles d;
  const std::size_t width = hn::Lanes(d);
  const double* const staying = shares.staying.data();
  const double* const average = shares.average.data();
  const double* const tilt_at_end = shares.tilt_at_end.data();
  const double* const tilt_average = shares.tilt_average.data();
  Vector amount[group_size];
  Vector tilt[group_size];
#pragma GCC unroll 4
  for (std::size_t v = 0; v < group_size; ++v) {
    amount[v] = hn::Mul(hn::Set(d, kept), hn::Load(d, amounts + v * width));
    if constexpr (is_tilted) tilt[v] = hn::Mul(hn::Set(d, kept), hn::Load(d, tilts + v * width));
  }
  for (std::size_t step = 0; step < block_steps; ++step) {
    Vector at_end = hn::Load(d, sums.at_end[step]);
    Vector on_average = hn::Load(d, sums.on_average[step]);
#pragma GCC unroll 4
    for (std::size_t v = 0; v < group_size; ++v) {
      const std::size_t age = first_age + step + v * width;
      const Vector stays = hn::LoadU(d, staying + age);
      if constexpr (is_tilted) {
        on_average = hn::MulAdd(amount[v], hn::LoadU(d, average + age), on_average);
        on_average = hn::MulAdd(tilt[v], hn::LoadU(d, tilt_average + age), on_average);
        at_end = hn::MulAdd(tilt[v], hn::LoadU(d, tilt_at_end + age), at_end);
        tilt[v] = hn::Mul(tilt[v], stays);
      }
      amount[v] = hn::Mul(amount[v], stays);
      at_end = hn::Add(at_end, amount[v]);
    }
    hn::Store(at_end, d, sums.at_end[step]);
    if constexpr (is_tilted) hn::Store(on_average, d, sums.on_average[step]);
  }
#pragma GCC unroll 4
  for (std::size_t v = 0; v < group_size; ++v) {
    hn::Store(amount[v], d, amounts + v * width);
    if constexpr (is_tilted) hn::Store(tilt[v], d, tilts + v * width);
  }
}

void age_all(std::span<Density> densities, double kept, const AgeShares& shares,
             std::size_t first_age, OutlookBlock& outlooks) {
  const std::size_t width = hn::Lanes(Doubles());
  Sums sums;
  for (Density& density : densities) {
    for (std::size_t i = 0; i < block_steps; i += group_size * width) {
      if (shares.average.empty()) {
        age_group<false>(&density.amount[i], &density.tilt[i], kept, shares, first_age + i, sums);
      } else {
        age_group<true>(&density.amount[i], &density.tilt[i], kept, shares, first_age + i, sums);
      }
    }
    first_age += block_steps;
  }
  for (std::size_t step = 0; step < block_steps; ++step) {
    for (std::size_t lane = 0; lane < width; ++lane) {
      outlooks[step].at_end += sums.at_end[step][lane];
      outlooks[step].on_average += sums.on_average[step][lane];
    }
  }
}

}  // namespace episweep::memory::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace episweep::memory {

HWY_EXPORT(age_all);

void age_densities(std::span<Density> densities, double kept, const AgeShares& shares,
                   std::size_t first_age, OutlookBlock& outlooks) {
  HWY_DYNAMIC_DISPATCH(age_all)(densities, kept, shares, first_age, outlooks);
}

}  // namespace episweep::memory
#endif
