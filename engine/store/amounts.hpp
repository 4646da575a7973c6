// Quantities as they are written in messages.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace episweep {

/// `1,048,576`
std::string describe_count(std::size_t count);
/// `1 point`, `1,024 points`
std::string describe_count(std::size_t count, std::string_view noun);
/// `9.44 MB`
std::string describe_bytes(double bytes);
/// `12 ms`, `3.4 s`, `2 min 5 s`, `7 h 30 min`
std::string describe_duration(double seconds);

}  // namespace episweep
