#pragma once

#include <string>
#include <vector>

namespace episweep {

struct Study;

/// The model as a line for each definition and each state, with its flows gathered into one
/// equation, in the user's own words.
std::vector<std::string> derived_equations(const Study& study);

}  // namespace episweep
