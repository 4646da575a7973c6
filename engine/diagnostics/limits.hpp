// The largest inputs that are accepted. Each lies well above real use; together they keep any
// input from exhausting the stack, the memory or the user's patience.
#pragma once

#include <cstddef>

namespace episweep::limits {

inline constexpr std::size_t file_bytes = std::size_t{64} << 20;  // a study or a table of data
inline constexpr std::size_t table_cells = 10'000'000;            // in one table of data
inline constexpr std::size_t study_values = 1'200'000;  // keys and list items in one study file
inline constexpr std::size_t extends_depth = 32;
inline constexpr std::size_t nesting = 200;       // brackets, signs and powers inside each other
inline constexpr std::size_t tokens = 2'000'000;  // in one expression, or in all the equations

inline constexpr std::size_t groups = 1000;              // labels in one grouping
inline constexpr std::size_t grouped_cells = 1'000'000;  // values in one grouped parameter
inline constexpr std::size_t copied_terms = 3'000'000;   // in all values by group, and all events
inline constexpr std::size_t compartments = 100'000;     // after groups are expanded
inline constexpr std::size_t expanded_terms = 20'000'000;
inline constexpr std::size_t axis_values = 100'000'000;
inline constexpr std::size_t points = 1'000'000'000'000;

}  // namespace episweep::limits
