#include "engine/points/spacing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace episweep {
namespace {

/// How far rounding may move (to - from) / step.
double slack_in_steps(double from, double to, double step) {
  const double size = std::max(std::abs(from), std::abs(to)) / std::abs(step);
  return std::min(1e-9 + 8 * std::numeric_limits<double>::epsilon() * size, 0.25);
}

/// Turns 0.30000000000000004 into 0.3, so that readers can select a coordinate by its value.
/// `scale` is the size of the numbers whose rounding `value` carries.
double nearest_short_decimal(double value, double scale) {
  constexpr int digits = 13;
  constexpr int largest_exact_power_of_ten = 22;
  if (scale == 0) return value;
  const int places = digits - static_cast<int>(std::ceil(std::log10(scale)));
  if (places < 0) return value;
  const double unit = std::pow(10.0, std::min(places, largest_exact_power_of_ten));
  const double rounded = std::round(value * unit) / unit + 0.0;  // adding zero clears -0
  const bool is_close =
      std::abs(rounded - value) <= 4 * std::numeric_limits<double>::epsilon() * scale;
  return is_close ? rounded : value;
}

}  // namespace

std::vector<double> evenly_spaced(double from, double to, std::size_t count) {
  const double scale = std::max(std::abs(from), std::abs(to));
  std::vector<double> values(count, from);
  for (std::size_t index = 1; index + 1 < count; ++index) {
    const double share = static_cast<double>(index) / static_cast<double>(count - 1);
    values[index] = nearest_short_decimal(std::lerp(from, to, share), scale);
  }
  if (count > 1) values.back() = to;
  return values;
}

std::vector<double> log_spaced(double from, double to, std::size_t count) {
  std::vector<double> values =
      evenly_spaced(std::log10(std::abs(from)), std::log10(std::abs(to)), count);
  for (double& value : values) value = std::copysign(std::pow(10.0, value), from);
  values.back() = to;
  values.front() = from;
  return values;
}

double stepped_count(double from, double to, double step) {
  return std::floor((to - from) / step + slack_in_steps(from, to, step)) + 1;
}

std::vector<double> stepped(double from, double to, double step) {
  const double steps = stepped_count(from, to, step) - 1;
  const bool lands = std::abs((to - from) / step - steps) <= slack_in_steps(from, to, step);
  const double scale = std::max(std::abs(from), std::abs(to));
  std::vector<double> values(static_cast<std::size_t>(steps) + 1, from);
  for (std::size_t index = 1; index < values.size(); ++index) {
    values[index] = nearest_short_decimal(from + static_cast<double>(index) * step, scale);
  }
  if (lands && steps > 0) values.back() = to;
  return values;
}

}  // namespace episweep
