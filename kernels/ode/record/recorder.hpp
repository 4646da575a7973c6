// Computes probes as the lanes go, so that no trajectory is ever stored.
#pragma once

#include <memory>

#include "kernels/ode/block.hpp"
#include "kernels/ode/path.hpp"
#include "kernels/ode/watch.hpp"

namespace episweep::ode {

/// One is compiled with the solver, and each thread works with a clone.
class Recorder {
 public:
  virtual ~Recorder() = default;
  virtual std::unique_ptr<Recorder> clone() const = 0;

  /// These lanes have taken new points.
  virtual void start(Block& block, const Lanes& fresh) = 0;
  /// These made a step that stands, as far as `reach`, and some alarm was raised.
  virtual void look_inside(Block& block, const Lanes& stepped) = 0;
  /// These are at a stop, and nothing has happened there yet.
  virtual void arrive(Block& /*block*/, const Lanes& /*stopped*/) {}
  /// These are at the start, a stop or the end, after whatever happens there.
  virtual void settle(Block& block, const Lanes& stopped) = 0;
  /// The batch is done.
  virtual void finish(Block& /*block*/) {}
};

/// All that a recorder is made from.
struct Recording {
  const Problem& problem;
  /// Positions in `problem.probes`, of one family, and with the same times, or subject and window.
  const std::vector<std::size_t>& probes;
  const Path& path;
  Builder& builder;
  Watch& watch;

  const Probe& first() const { return problem.probes[probes.front()]; }
};

std::unique_ptr<Recorder> record_samples(const Recording& recording);
std::unique_ptr<Recorder> record_extremes(const Recording& recording);
std::unique_ptr<Recorder> record_occasions(const Recording& recording);

/// Enough of them for all of the problem's probes.
std::vector<std::unique_ptr<Recorder>> make_recorders(const Problem& problem, const Path& path,
                                                      Builder& builder, Watch& watch);

}  // namespace episweep::ode
