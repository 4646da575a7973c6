// Which equilibrium a trajectory tends to.
#pragma once

#include "engine/equilibria/search.hpp"
#include "engine/equilibria/stability.hpp"

namespace episweep {

/// What is known of the equilibria of some points before their trajectories are followed.
struct Landscape {
  const Matrix& inputs;
  const Matrix& sizes;
  std::vector<Totals> totals;                 // of all the active states
  std::vector<Roots> roots;                   // by kind
  std::vector<std::vector<Leading>> leading;  // by kind and root
};

struct Fates {
  Indices kinds;  // the number of kinds, where it tends to none
  Matrix states;  // NaN there
  std::vector<Status> status;
};

/// Follows the trajectory over ever longer spans, until it has stayed close to a root that attracts
/// it, or clearly never will.
class FateFinder {
 public:
  FateFinder(const Plan& plan, const Dynamics& dynamics);

  Fates operator()(const std::vector<RootFinder>& kinds, const Linearisation& linearisation,
                   const Landscape& landscape) const;

 private:
  class Pursuit;

  Indices active_;
  Flags is_carrier_;
  bool is_discrete_;
  Formulas initial_at_;
  Formulas pace_at_;
  Course course_;
};

}  // namespace episweep
