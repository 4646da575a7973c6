// What can be found wrong with a study's wanings before it runs. A few of its points are tried: a
// fault at all of them is refused, and one at some is a warning, since those get their own status.
#pragma once

#include "engine/waning/grid_point.hpp"

namespace episweep {

struct TrialPoint {
  std::size_t index = 0;
  std::vector<double> inputs;
  std::vector<Circumstance> circumstances;
  GridSpan span;  // its step is NaN if the study gives none
};

/// The model's inputs at one of the plan's points; NaN for those that a fit is to find.
std::vector<double> inputs_at(const Plan& plan, std::size_t point);

/// Those with sound laws and pasts, spread over the sweep. None while a fit has inputs to find.
std::vector<TrialPoint> try_points(const Plan& plan, CircumstanceReader& reader,
                                   std::vector<Diagnostic>& warnings);

/// Drops the points that cannot be solved in the form asked for, or within memory.
void check_forms(const Plan& plan, std::vector<TrialPoint>& trials,
                 std::vector<Diagnostic>& warnings);

}  // namespace episweep
