#include "kernels/ode/review.hpp"

#include <algorithm>
#include <utility>

namespace episweep::ode {

Review::Review(const Integrator& integrator, bool can_hand_over)
    : integrator_(integrator), can_hand_over_(can_hand_over), progress_(integrator.lane_count()) {
  const std::vector<State>& states = integrator.problem.system.states;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const Expr floor = integrator.control.floors[i];
    if (floor.is_constant()) continue;
    floors_.emplace_back(integrator.states[i], integrator.builder.layout().row_of(floor));
    if (states[i].is_seed && states[i].is_nonnegative) seed_rows_.push_back(integrator.states[i]);
  }
  seeds_.resize(progress_.size() * seed_rows_.size());
}

void Review::start(Block& block, Lane lane) {
  progress_[lane] = {.time = block.at(integrator_.step.t_new, lane)};
  std::ranges::fill(std::span(seeds_).subspan(lane * seed_rows_.size(), seed_rows_.size()), Seed());
}

Review::Verdict Review::operator()(Block& block, Lane lane) {
  block.at(integrator_.steps_to_review, lane) = steps_per_review;
  if (const Status status = judge_pace(block, lane); status != Status::ok) return {status};
  if (block.at(integrator_.step.accepted, lane) == 0) return {};
  if (!is_finite(block, lane)) return {Status::not_finite};
  for (const auto& [state, floor] : floors_) {
    if (block.at(state, lane) != 0) block.at(floor, lane) = error_floor;
  }
  return guard_seeds(block, lane);
}

bool Review::is_finite(Block& block, Lane lane) const {
  return std::ranges::all_of(integrator_.states,
                             [&](Row row) { return std::isfinite(block.at(row, lane)); });
}

Status Review::judge_pace(Block& block, Lane lane) {
  Progress& progress = progress_[lane];
  const double now = block.at(integrator_.step.t, lane);
  const double pace = (now - std::exchange(progress.time, now)) / steps_per_review;
  const double steps_left = (block.at(integrator_.until, lane) - now) / pace;
  const double firings = std::exchange(block.at(integrator_.events.firings, lane), 0);
  progress.steps += steps_per_review;

  if (firings >= steps_per_review / 4.0 && steps_left > integrator_.max_steps) {
    return Status::endless_events;
  }
  const bool has_stalled = !(pace > 1e-15 * std::abs(now));
  if (has_stalled || progress.steps > integrator_.max_steps) {
    if (can_hand_over_) return Status::stiff;
    const bool has_error = std::isfinite(block.at(integrator_.control.error, lane));
    return has_error && is_finite(block, lane) ? Status::out_of_steps : Status::not_finite;
  }
  return can_hand_over_ && seems_stiff(block, lane, steps_left) ? Status::stiff : Status::ok;
}

// Whether stability, not accuracy, keeps the steps short, and starting again would be quicker.
bool Review::seems_stiff(Block& block, Lane lane, double steps_left) {
  constexpr double worth_starting_again = 2000;
  constexpr double near_the_limit =
      2.5;  // the explicit pairs are stable up to 3.5 or a little more
  int& signs = progress_[lane].signs_of_stiffness;
  if (steps_left < worth_starting_again) return false;
  integrator_.measure_stiffness(block.frame.packs().subspan(lane / lanes::pack_lanes, 1));
  const double stiffness = block.at(integrator_.stiffness, lane);
  const bool is_urgent = steps_left > integrator_.max_steps / 10;
  signs = stiffness > (is_urgent ? near_the_limit / 2 : near_the_limit) ? signs + 1 : 0;
  return signs >= (is_urgent ? 1 : 3);
}

// A seed that cannot be solved in logarithms is held just above underflow. That is harmless if it
// stays there, or is swamped by an import. If it climbs back by itself, it does so too early.
Review::Verdict Review::guard_seeds(Block& block, Lane lane) {
  constexpr double bottom = 1e-290;
  constexpr double climbing = 1e-250;
  constexpr double surface = 1e-60;
  Verdict verdict;
  for (std::size_t k = 0; k < seed_rows_.size(); ++k) {
    double& value = block.at(seed_rows_[k], lane);
    Seed& seed = seeds_[lane * seed_rows_.size() + k];
    if (value < bottom && seed.last_seen > 0 && seed.last_seen < surface) {
      value = bottom;
      seed.has_sunk = verdict.needs_restart = true;
    }
    if (value >= surface) seed.has_sunk = false;
    if (seed.has_sunk && value > climbing) verdict.status = Status::underflow;
    seed.last_seen = value;
  }
  return verdict;
}

}  // namespace episweep::ode
