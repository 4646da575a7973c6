#pragma once

#include "kernels/ode/transforms/prepared.hpp"

namespace episweep::ode {

/// Makes every step smooth in time. Each comparison, `floor` and table search that depends on time
/// but on no state becomes a variable, which stays fixed until the next stop. The time of that stop
/// is worked out where the switch is linear in time, and otherwise found as a root.
///
/// Switches on the states are treated so only in the rates of `integrals`, which nothing feeds back
/// from. In other rates they could chatter without end, and are left to the error control.
void freeze_switches(Prepared& problem, const std::vector<std::size_t>& integrals);

}  // namespace episweep::ode
