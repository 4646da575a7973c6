#pragma once

#include <vector>

#include "engine/text/label_index.hpp"

namespace episweep {

/// Leaves out comments, totals and empty margins. Where one column names each group of the first
/// axis, it is moved to the front, and columns of remarks are left out.
void tidy_layout(Sheet& sheet, const std::vector<Labels>& axes, std::vector<Diagnostic>& warnings);

}  // namespace episweep
