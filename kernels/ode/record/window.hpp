#pragma once

#include <cmath>

#include "kernels/ode/record/recorder.hpp"

namespace episweep::ode {

/// The part of the span that a probe looks at, ends included. Lanes stop at both ends, so a step
/// lies either inside or outside.
class Window {
 public:
  explicit Window(const Recording& recording)
      : t_(recording.path.step.t), t_new_(recording.path.step.t_new) {
    const Probe& probe = recording.first();
    from_ = recording.builder.store(probe.from.value_or(-INFINITY), recording.watch.start);
    to_ = recording.builder.store(probe.to.value_or(INFINITY), recording.watch.start);
    if (probe.from) recording.watch.stops.push_back(from_);
    if (probe.to) recording.watch.stops.push_back(to_);
  }

  bool holds_step(Block& block, Lane lane) const {
    return holds(block, lane, block.at(t_, lane)) && holds_end(block, lane);
  }
  bool holds_end(Block& block, Lane lane) const {
    return holds(block, lane, block.at(t_new_, lane));
  }

 private:
  bool holds(Block& block, Lane lane, double time) const {
    const double slack = time_slack * std::abs(time);
    return block.at(from_, lane) <= time + slack && time - slack <= block.at(to_, lane);
  }

  Variable t_;
  Variable t_new_;
  Variable from_;
  Variable to_;
};

}  // namespace episweep::ode
