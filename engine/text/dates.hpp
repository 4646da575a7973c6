// Dates in their usual spellings.
#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace episweep {

enum class DateOrder { dmy, mdy, ymd };

constexpr std::array<std::string_view, 3> names_of(DateOrder /*unused*/) {
  return {"dmy", "mdy", "ymd"};
}

/// Days since 1970, with the time of day as a fraction. Reads `2020-02-01`, `20200201`, `1/2/20`,
/// `1 Feb 2020`, `Sat, February 1st, 2020`, `2020-02`, `2020-W05`, each with or without a time.
/// `order` matters only where the text leaves it open.
std::optional<double> read_date(std::string_view text, DateOrder order);

/// In any order.
bool is_date(std::string_view text);

}  // namespace episweep
