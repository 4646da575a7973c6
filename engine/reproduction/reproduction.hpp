#pragma once

#include "engine/analysis/analysis.hpp"

namespace episweep {

/// Computes `r0`, its shares, and `growth_rate`. Throws InputError if they have no meaning.
Analysis analyse_reproduction(const Plan& plan);

/// For `check`: how R0 comes about at the first point, or why it does not. Empty if the model lists
/// no infected.
std::vector<std::string> reproduction_report(const Plan& plan);

}  // namespace episweep
