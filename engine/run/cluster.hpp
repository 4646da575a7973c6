// One run shared among ranks. Rank 0 leads: it deals tiles to whichever thread of whichever rank
// asks, and alone touches the result. The others assist.
#pragma once

#include "engine/episweep.hpp"
#include "engine/run/ranks.hpp"
#include "engine/run/tiles.hpp"

namespace episweep {

class Leader {
 public:
  /// Every rank must be given the same destination, though only the leader writes there.
  Leader(Ranks& ranks, Destination destination);
  Leader(const Leader&) = delete;
  Leader& operator=(const Leader&) = delete;
  /// Sends away any assistants that still wait for work.
  ~Leader();

  std::size_t rank_count() const { return ranks_.count(); }
  /// Passes the assistants' requests and tiles to `exchange` until all have left. A failure,
  /// here or there, raises `halt`.
  void serve(const Layout& layout, Exchange& exchange, Halt& halt);

 private:
  Ranks& ranks_;
  Destination destination_;
  int assistants_;  // that have not left
};

/// Solves tiles of the job that `get_job` gives, until the leader has no more. Nothing is thrown:
/// failures go to the leader, which reports them.
void assist(Ranks& ranks, const std::function<const Job&()>& get_job,
            const Destination& destination, const RunOptions& options);

}  // namespace episweep
