// The event that consults code outside the solver, at times that it chooses itself.
#pragma once

#include "kernels/ode/block.hpp"
#include "kernels/ode/path.hpp"
#include "kernels/ode/watch.hpp"

namespace episweep::ode {

class Clock {
 public:
  Clock(const Event& event, const Path& path, Builder& builder, Watch& watch);

  /// Applies the event in those of the lanes where it is due, and returns whether there were any.
  bool ring(Block& block, const Lanes& stopped) const;

 private:
  Variable is_due_;
  std::vector<Row> questions_;
  std::vector<Row> answers_;
  Kernel ask_;
  Kernel apply_;
};

}  // namespace episweep::ode
