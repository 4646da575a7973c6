// Keeps one thread's lanes busy: each has its own point, time and step, and takes the next point as
// soon as it is done.
#pragma once

#include "kernels/ode/review.hpp"

namespace episweep::ode {

class Driver {
 public:
  Driver(const Integrator& integrator, bool can_hand_over, const Consultant& consultant);

  /// Solves the points whose status is `wanted`.
  void solve(const lanes::Batch& batch, Status wanted);

 private:
  void attend();
  void look_inside_steps();
  void sort_out(Lane lane);
  void refill();
  void restart(Lanes& stopped);
  void retire_faulty(Lanes& some);
  void retire(Lane lane, Status status);
  bool is_at_end(Lane lane);
  void tell_recorders(void (Recorder::*news)(Block&, const Lanes&), const Lanes& some);

  const Integrator& integrator_;
  const Step& step_;
  Block block_;
  Review review_;
  std::vector<std::unique_ptr<Recorder>> recorders_;

  Status wanted_ = Status::ok;
  std::size_t next_point_ = 0;
  std::vector<char> is_busy_;      // by lane
  std::vector<std::size_t> busy_;  // the packs that have such a lane
  std::vector<lanes::Pack> busy_packs_;

  Lanes alerted_;
  Lanes stepped_;
  Lanes stopped_;
  Lanes finished_;
  Lanes vacant_;
  Lanes scratch_;
};

}  // namespace episweep::ode
