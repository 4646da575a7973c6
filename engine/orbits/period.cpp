#include "engine/orbits/period.hpp"

#include <algorithm>
#include <cmath>

namespace episweep::orbits {
namespace {

bool repeats(std::span<const double> values, std::size_t period, double tolerance, double size) {
  for (std::size_t i = values.size(); i-- > period;) {
    const double now = std::abs(values[i]);
    const bool is_dying = now <= 1e-12 * size && now <= std::abs(values[i - period]) + 1e-290;
    if (!is_dying && !(std::abs(values[i] - values[i - period]) <= tolerance * now)) return false;
  }
  return true;
}

double least_period(const Stretch& stretch, double tolerance, double size) {
  for (std::size_t period = 1; period <= stretch.front().size() / 2; ++period) {
    const auto has_it = [&](auto values) { return repeats(values, period, tolerance, size); };
    if (std::ranges::all_of(stretch, has_it)) return static_cast<double>(period);
  }
  return NAN;
}

}  // namespace

// An orbit that flips from side to side as it closes in repeats after two steps sooner than after
// one. So a strict test says whether it has arrived, and a lenient one gives the period.
double period_of(const Stretch& stretch, double size) {
  return std::isnan(least_period(stretch, 1e-10, size)) ? NAN : least_period(stretch, 1e-6, size);
}

}  // namespace episweep::orbits
