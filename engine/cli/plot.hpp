#pragma once

#include <string>
#include <vector>

namespace episweep {

/// Runs the plotting package on the arguments that follow `episweep plot`, and returns its exit
/// status. Throws RunError if the package, or a Python that can run it, is not found.
int plot_command(const std::vector<std::string>& arguments);

}  // namespace episweep
