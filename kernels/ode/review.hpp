// The look that each lane gets every few dozen steps. All that would slow a step, and can wait, is
// here: giving up, noticing stiffness, and guarding against underflow.
#pragma once

#include "kernels/ode/integrator.hpp"

namespace episweep::ode {

class Review {
 public:
  /// With `can_hand_over`, a point that this method would labour at gets the status `stiff`.
  Review(const Integrator& integrator, bool can_hand_over);

  void start(Block& block, Lane lane);

  struct Verdict {
    Status status = Status::ok;
    bool needs_restart = false;
  };
  Verdict operator()(Block& block, Lane lane);

  bool is_finite(Block& block, Lane lane) const;

 private:
  struct Progress {
    double steps = 0;
    double time = 0;
    int signs_of_stiffness = 0;
  };
  struct Seed {
    double last_seen = 0;
    bool has_sunk = false;
  };

  Status judge_pace(Block& block, Lane lane);
  bool seems_stiff(Block& block, Lane lane, double steps_left);
  Verdict guard_seeds(Block& block, Lane lane);

  const Integrator& integrator_;
  bool can_hand_over_;
  std::vector<std::pair<Row, Row>> floors_;  // a state, and its floor
  std::vector<Row> seed_rows_;
  std::vector<Progress> progress_;  // by lane
  std::vector<Seed> seeds_;         // by lane, then as `seed_rows_`
};

}  // namespace episweep::ode
