// `since_last(e)`: a state adds up `e`, and each row takes what was added since the row before.
#pragma once

#include "engine/analysis/analysis.hpp"
#include "engine/study/syntax.hpp"

namespace episweep::fitting {

bool is_since_last(const Syntax& value);
bool uses_since_last(const Syntax& value);

/// The analysis of a plan that may hold `since_last`, which it rewrites. Throws InputError.
Analysis analyse_with_since_last(Plan& plan);

}  // namespace episweep::fitting
