// The quantities that follow a trajectory.
#pragma once

#include "engine/analysis/analysis.hpp"
#include "kernels/ode/problem.hpp"

namespace episweep {

/// The model's states, in order, with its events and the plan's span. What waning adds is left to
/// the caller.
ode::System system_of(const Plan& plan);
ode::Settings settings_of(const Plan& plan);

struct Trajectory {
  ode::Problem problem;
  std::vector<std::size_t> quantities;  // the one that each probe gives
};

/// With a probe for each quantity of the trajectory, other than profiles.
Trajectory trajectory_of(const Plan& plan);

/// From a worker with a result for each probe, one that fills these of the plan's quantities.
Worker filling(const std::vector<std::size_t>& quantities, const Worker& solve);

Analysis analyse_trajectory(const Trajectory& trajectory);

}  // namespace episweep
