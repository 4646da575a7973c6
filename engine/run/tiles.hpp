// Solves ranges of points on all cores.
#pragma once

#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <stop_token>

#include "engine/diagnostics/errors.hpp"
#include "engine/run/job.hpp"
#include "engine/store/shard.hpp"

namespace episweep {

class Cancelled : public RunError {
 public:
  using RunError::RunError;
};

/// Stops every worker of a run, and remembers the first reason.
class Halt {
 public:
  /// A request to stop raises it, with Cancelled as the reason.
  explicit Halt(const std::stop_token& stop = {});

  const std::atomic<bool>& flag() const { return flag_; }
  void raise(std::exception_ptr reason);
  void throw_if_raised() const;

 private:
  std::atomic<bool> flag_ = false;
  mutable std::mutex mutex_;
  std::exception_ptr reason_;
  std::stop_callback<std::function<void()>> on_stop_;
};

/// Where workers get their points and leave their results. Any thread may call it.
class Exchange {
 public:
  virtual ~Exchange() = default;
  /// At most `wanted` points; none once there is no more to do.
  virtual Range take(std::size_t wanted) = 0;
  virtual void give(const Tile& tile) = 0;
};

/// Hands out ranges in order. Tiles shrink towards the end, so that all workers finish together.
class Dealer final : public Exchange {
 public:
  using Sink = std::function<void(const Tile&)>;

  Dealer(const std::vector<Range>& ranges, std::size_t workers, std::size_t grain, Sink sink);
  Range take(std::size_t wanted) override;
  void give(const Tile& tile) override { sink_(tile); }

 private:
  std::mutex mutex_;
  std::deque<Range> ranges_;
  std::size_t left_;
  std::size_t workers_;
  std::size_t smallest_;
  Sink sink_;
};

std::size_t total_count(const std::vector<Range>& ranges);

/// Works until the exchange runs dry or `halt` is raised, as it is by any worker's exception.
void solve_tiles(const Job& job, Exchange& exchange, std::size_t threads, Halt& halt);

}  // namespace episweep
