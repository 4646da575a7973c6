#include "engine/cli/palette.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <limits>

#include "engine/cli/terminal.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

/// The nearest to viridis of the 256 colours that every terminal has.
constexpr std::array viridis{53, 54, 60, 61, 25, 31, 30, 36, 35, 71, 77, 113, 149, 184, 220, 226};
constexpr int grey = 244;
constexpr std::string_view shades = ".:-=+*#%@";

template <class Steps>
auto step_at(const Steps& steps, double fraction) {
  const auto step = static_cast<std::size_t>(fraction * static_cast<double>(steps.size()));
  return steps[std::min(step, steps.size() - 1)];
}

}  // namespace

Palette::Palette(const Dataset& dataset, std::span<const double> values)
    : labels_(dataset.labels), low_(std::numeric_limits<double>::infinity()), high_(-low_) {
  for (const double value : values) {
    has_gaps_ = has_gaps_ || !std::isfinite(value);
    if (!std::isfinite(value)) continue;
    low_ = std::min(low_, value);
    high_ = std::max(high_, value);
    if (!labels_.empty() && std::ranges::count(seen_codes_, value) == 0)
      seen_codes_.push_back(value);
  }
  std::ranges::sort(seen_codes_);
}

double Palette::fraction(double value) const {
  if (high_ <= low_) return 0.5;
  if (labels_.empty()) return (value / 2 - low_ / 2) / (high_ / 2 - low_ / 2);  // cannot overflow
  return static_cast<double>(std::ranges::find(seen_codes_, value) - seen_codes_.begin()) /
         static_cast<double>(seen_codes_.size() - 1);
}

bool Palette::has_colour() {
  static const bool answer = is_terminal(stdout) && std::getenv("NO_COLOR") == nullptr;
  return answer;
}

std::string Palette::cell(double upper, double lower) const {
  if (!has_colour()) return {std::isfinite(upper) ? step_at(shades, fraction(upper)) : '?'};
  const auto colour = [&](double value) {
    return std::isfinite(value) ? step_at(viridis, fraction(value)) : grey;
  };
  return fmt::format("\x1b[38;5;{};48;5;{}m▀\x1b[0m", colour(upper), colour(lower));
}

std::string Palette::legend() const {
  std::string text;
  for (const double code : seen_codes_) {
    text += fmt::format("{} {}   ", cell(code, code),
                        printable(labels_[static_cast<std::size_t>(code)]));
  }
  if (labels_.empty() && low_ <= high_) {
    text = fmt::format("{:g} ", low_);
    const std::size_t steps = has_colour() ? viridis.size() : shades.size();
    for (std::size_t i = 0; i < steps; ++i) {
      const double value =
          std::lerp(low_, high_, (static_cast<double>(i) + 0.5) / static_cast<double>(steps));
      text += cell(value, value);
    }
    text += fmt::format(" {:g}   ", high_);
  }
  if (has_gaps_) text += cell(NAN, NAN) + " no value";
  return std::string(trim(text));
}

}  // namespace episweep
