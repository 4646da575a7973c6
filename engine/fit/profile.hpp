// Profile likelihood: one unknown is moved away from its estimate while the others are refitted.
#pragma once

#include "engine/fit/polish.hpp"

namespace episweep::fitting {

struct Profile {
  std::size_t unknown = 0;
  double first_step = 0;  // its sign gives the direction
  double least_loss = 0;
  double allowance = 0;  // how far the loss may rise above the least
};

struct ProfileEnd {
  double limit = 0;  // where the allowance is used up, or else the bound
  Trial lowest;      // the best point met on the way
};

/// `from` must be within the allowance.
ProfileEnd follow(const Profile& profile, const Trial& from, const Predictor& predictor);

}  // namespace episweep::fitting
