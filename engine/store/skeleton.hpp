#pragma once

#include <cstdint>
#include <filesystem>

#include "engine/store/source.hpp"

namespace episweep {

/// Writes a whole result file but for the values still to be computed, whose room is set aside.
/// Returns where that room starts for each field, for `status`, and then for each derived dataset
/// (a shard has none). Filling it takes plain writes, so HDF5's metadata is never touched again.
/// `accuracies` is empty, or has one for each field.
std::vector<std::uint64_t> write_skeleton(const std::filesystem::path& path, const Layout& layout,
                                          Shard shard, std::span<const Accuracy> accuracies);

}  // namespace episweep
