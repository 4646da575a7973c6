// What the writer and the reader of a result agree on.
#pragma once

#include <string_view>

namespace episweep {

inline constexpr int result_format = 1;
inline constexpr std::string_view hdf5_signature = "\x89HDF\r\n\x1a\n";

/// A shard's file has this one dimension in place of the points' axes.
inline constexpr std::string_view shard_dimension = "episweep_point";

}  // namespace episweep
