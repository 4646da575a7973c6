#include "engine/store/amounts.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

namespace episweep {

std::string describe_count(std::size_t count) {
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string describe_count(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", describe_count(count), noun, count == 1 ? "" : "s");
}

std::string describe_bytes(double bytes) {
  constexpr std::array units{"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit) bytes /= 1000;
  return fmt::format("{:.3g} {}", bytes, units[unit]);
}

std::string describe_duration(double seconds) {
  if (seconds < 0.9995) return fmt::format("{:.0f} ms", std::ceil(seconds * 1000));
  if (seconds < 59.95) return fmt::format("{:.1f} s", seconds);
  const double whole = std::round(seconds);
  const double minutes = std::floor(whole / 60);
  if (minutes < 60) return fmt::format("{:.0f} min {:.0f} s", minutes, std::fmod(whole, 60));
  return fmt::format("{:.0f} h {:.0f} min", std::floor(minutes / 60), std::fmod(minutes, 60));
}

}  // namespace episweep
