#pragma once

#include "engine/store/source.hpp"

namespace episweep {

/// Throws InputError, now or on reading, if the file is missing, damaged or not a result.
std::shared_ptr<const Result::Source> open_result_file(const std::filesystem::path& path);

/// Whether the file starts as HDF5 files do.
bool has_hdf5_signature(const std::filesystem::path& path);

}  // namespace episweep
