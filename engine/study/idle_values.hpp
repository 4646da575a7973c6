#pragma once

#include "engine/study/node.hpp"
#include "engine/study/study.hpp"

namespace episweep {

/// Warns of a parameter that is given a new value, by `--set` or by a study that extends another,
/// while the fit, the sweep or the sample of the study below still overrides it.
void warn_of_idle_values(const Node& root, Study& study);

}  // namespace episweep
