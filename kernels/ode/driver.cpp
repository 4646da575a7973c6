#include "kernels/ode/driver.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace episweep::ode {

using lanes::pack_lanes;

Driver::Driver(const Integrator& integrator, bool can_hand_over, const Consultant& consultant)
    : integrator_(integrator),
      step_(integrator.step),
      block_(integrator.builder, integrator.lane_count()),
      review_(integrator, can_hand_over) {
  block_.consultant = consultant;
  for (const auto& recorder : integrator.recorders) recorders_.push_back(recorder->clone());
}

void Driver::solve(const lanes::Batch& batch, Status wanted) {
  block_.batch = &batch;
  wanted_ = wanted;
  next_point_ = 0;
  is_busy_.assign(block_.points.size(), 0);
  vacant_.resize(block_.points.size());
  std::iota(vacant_.begin(), vacant_.end(), 0);
  busy_.resize(block_.frame.packs().size());
  std::iota(busy_.begin(), busy_.end(), 0);
  busy_packs_.assign(block_.frame.packs().begin(), block_.frame.packs().end());

  refill();
  while (!busy_.empty() && !batch.is_stopped()) {
    integrator_.advance(busy_packs_);
    alerted_.clear();
    for (std::size_t k = 0; k < busy_.size(); ++k) {
      for (unsigned bits = lanes::set_lanes(busy_packs_[k][integrator_.alert.row]); bits != 0;
           bits &= bits - 1) {
        const auto lane = static_cast<Lane>(busy_[k] * pack_lanes + std::countr_zero(bits));
        if (is_busy_[lane] != 0) alerted_.push_back(lane);
      }
    }
    if (!alerted_.empty()) attend();
  }
  for (const auto& recorder : recorders_) recorder->finish(block_);
}

void Driver::attend() {
  look_inside_steps();
  stopped_.clear();
  finished_.clear();
  for (const Lane lane : alerted_) sort_out(lane);

  tell_recorders(&Recorder::settle, finished_);
  for (const Lane lane : finished_) retire(lane, Status::ok);
  if (!stopped_.empty()) {
    scratch_.clear();
    std::ranges::copy_if(stopped_, std::back_inserter(scratch_),
                         [&](Lane lane) { return block_.at(integrator_.lowest, lane) < 0; });
    block_.run(integrator_.mend, scratch_);
    retire_faulty(stopped_);
    tell_recorders(&Recorder::arrive, stopped_);
    restart(stopped_);
  }
  if (!vacant_.empty()) refill();
}

void Driver::look_inside_steps() {
  const Events& events = integrator_.events;
  stepped_.clear();
  std::ranges::copy_if(alerted_, std::back_inserter(stepped_),
                       [&](Lane lane) { return block_.at(step_.accepted, lane) != 0; });
  events.locate(block_, stepped_, scratch_);
  tell_recorders(&Recorder::look_inside, stepped_);
  std::erase_if(stepped_, [&](Lane lane) { return block_.at(events.is_triggered, lane) == 0; });
  events.cut_short(block_, stepped_);
}

void Driver::sort_out(Lane lane) {
  Review::Verdict verdict;
  if (block_.at(integrator_.steps_to_review, lane) <= 0) verdict = review_(block_, lane);
  if (verdict.status != Status::ok) return retire(lane, verdict.status);
  if (block_.at(step_.accepted, lane) == 0) return;

  const bool is_disturbed = verdict.needs_restart || block_.at(integrator_.lowest, lane) < 0 ||
                            block_.at(integrator_.events.is_triggered, lane) != 0;
  if (!is_disturbed && block_.at(step_.t_new, lane) < block_.at(step_.stop, lane)) return;
  // Most points end with nothing more to do, and are spared the restart.
  const bool is_done = !is_disturbed && integrator_.events.empty() && is_at_end(lane) &&
                       review_.is_finite(block_, lane);
  (is_done ? finished_ : stopped_).push_back(lane);
}

void Driver::refill() {
  const lanes::Batch& batch = *block_.batch;
  while (!vacant_.empty() && next_point_ < batch.count) {
    std::ranges::sort(vacant_);
    stopped_.clear();
    for (; stopped_.size() < vacant_.size() && next_point_ < batch.count; ++next_point_) {
      if (batch.status[next_point_] != wanted_) continue;
      const Lane lane = stopped_.emplace_back(vacant_[stopped_.size()]);
      block_.points[lane] = next_point_;
      is_busy_[lane] = 1;
      for (std::size_t i = 0; i < integrator_.inputs.size(); ++i) {
        block_.at(integrator_.inputs[i], lane) = batch.inputs[i][next_point_];
      }
    }
    vacant_.erase(vacant_.begin(), vacant_.begin() + std::ssize(stopped_));
    block_.run(integrator_.start, stopped_);
    retire_faulty(stopped_);
    for (const Lane lane : stopped_) review_.start(block_, lane);
    tell_recorders(&Recorder::start, stopped_);
    restart(stopped_);
  }
  if (vacant_.empty()) return;

  // The batch has run out, so a pack rests once its last lane is done.
  vacant_.clear();
  std::erase_if(busy_, [&](std::size_t pack) {
    return std::ranges::count(std::span(is_busy_).subspan(pack * pack_lanes, pack_lanes), 1) == 0;
  });
  busy_packs_.clear();
  for (const std::size_t pack : busy_) busy_packs_.push_back(block_.frame.packs()[pack]);
}

void Driver::restart(Lanes& stopped) {
  block_.run(integrator_.freeze, stopped);
  if (!integrator_.events.empty()) {
    integrator_.events.fire(block_, stopped);
    block_.run(integrator_.freeze, stopped);
  }
  block_.run(integrator_.restart, stopped);
  retire_faulty(stopped);
  tell_recorders(&Recorder::settle, stopped);
  for (const Lane lane : stopped) {
    if (is_at_end(lane)) retire(lane, Status::ok);
  }
}

void Driver::retire_faulty(Lanes& some) {
  std::erase_if(some, [&](Lane lane) {
    const auto status = static_cast<Status>(block_.at(step_.fault, lane));
    if (status != Status::ok) retire(lane, status);
    return status != Status::ok;
  });
}

void Driver::retire(Lane lane, Status status) {
  block_.batch->status[block_.points[lane]] = status;
  is_busy_[lane] = 0;
  vacant_.push_back(lane);
}

bool Driver::is_at_end(Lane lane) {
  const double now = block_.at(step_.t_new, lane);
  return now + time_slack * std::abs(now) >= block_.at(integrator_.until, lane);
}

void Driver::tell_recorders(void (Recorder::*news)(Block&, const Lanes&), const Lanes& some) {
  if (some.empty()) return;
  for (const auto& recorder : recorders_) (*recorder.*news)(block_, some);
}

}  // namespace episweep::ode
