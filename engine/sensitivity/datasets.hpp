// What a Saltelli design adds to the result for each output.
#pragma once

#include <array>
#include <string_view>

namespace episweep {

inline constexpr std::string_view parameter_axis = "parameter";

struct IndexDataset {
  std::string_view suffix;
  std::string_view meaning;
};

/// All but the last run along `parameter_axis`.
inline constexpr std::array<IndexDataset, 7> index_datasets{{
    {"_first_order", "first-order Sobol index"},
    {"_first_order_low", "lower 95 % limit of the first-order Sobol index"},
    {"_first_order_high", "upper 95 % limit of the first-order Sobol index"},
    {"_total_order", "total Sobol index"},
    {"_total_order_low", "lower 95 % limit of the total Sobol index"},
    {"_total_order_high", "upper 95 % limit of the total Sobol index"},
    {"_undefined", "number of samples without a finite value"},
}};

}  // namespace episweep
