// The engine's work for one request, refused if it would be too large.
#pragma once

#include <fstream>

#include "engine/episweep.hpp"

namespace episweep::explore {

/// Evenly spaced positions along one axis.
struct Stretch {
  std::size_t first = 0;
  std::size_t step = 1;
  std::size_t count = 1;
};

Result run_bounded(const Sweep& sweep, const std::stop_token& stop);

/// Runs to an HDF5 file that has already lost its name, and so vanishes when it is closed.
std::ifstream run_to_unnamed_file(const Sweep& sweep, const std::stop_token& stop);

/// Part of a dataset, given a stretch for each of its axes. The last axis runs fastest.
std::vector<double> read_slice(const Result& result, const std::string& name,
                               const std::vector<Stretch>& stretches, const std::stop_token& stop);

}  // namespace episweep::explore
