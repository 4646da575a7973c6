#include "engine/run/tiles.hpp"

#include <algorithm>
#include <chrono>

#include "engine/run/threads.hpp"
#include "engine/store/source.hpp"

namespace episweep {
namespace {

/// Sizes one worker's tiles by how long its last one took. A tile should be long enough that the
/// lanes seldom run dry and the writes are large, and short enough that a kill loses little.
class Pace {
 public:
  explicit Pace(const Job& job)
      : most_(std::clamp<std::size_t>(most_bytes / tile_bytes_per_point(job.layout()), 1,
                                      most_points)),
        least_(std::min(job.grain(), most_)),
        wanted_(least_) {}

  std::size_t wanted() const { return wanted_; }

  void note(std::size_t points, std::chrono::duration<double> taken) {
    const double fitting = static_cast<double>(points) * aim_seconds / (taken.count() + 1e-9);
    const auto ceiling = static_cast<double>(std::min(most_, wanted_ * 8));
    wanted_ = std::max(least_, static_cast<std::size_t>(std::min(fitting, ceiling)));
  }

 private:
  static constexpr double aim_seconds = 0.25;
  static constexpr std::size_t most_bytes = 8 << 20;
  static constexpr std::size_t most_points = 1 << 14;  // the next points may be far dearer

  std::size_t most_;
  std::size_t least_;
  std::size_t wanted_;
};

void work_on_tiles(const Job& job, Exchange& exchange, Halt& halt) try {
  std::unique_ptr<TileSolver> solver;
  Pace pace(job);
  Tile tile;
  while (!halt.flag()) {
    const Range points = exchange.take(pace.wanted());
    if (points.count == 0) return;
    if (!solver) solver = job.make_solver();
    const auto start = std::chrono::steady_clock::now();
    tile.reshape(job.layout(), points.first, points.count);
    solver->solve(tile, halt.flag());
    if (halt.flag()) return;  // the tile may be unfinished
    pace.note(points.count, std::chrono::steady_clock::now() - start);
    exchange.give(tile);
  }
} catch (...) {
  halt.raise(std::current_exception());
}

}  // namespace

Halt::Halt(const std::stop_token& stop)
    : on_stop_(stop,
               [this] { raise(std::make_exception_ptr(Cancelled("the run was interrupted"))); }) {}

void Halt::raise(std::exception_ptr reason) {
  const std::lock_guard lock(mutex_);
  if (!reason_) reason_ = std::move(reason);
  flag_ = true;
}

void Halt::throw_if_raised() const {
  const std::lock_guard lock(mutex_);
  if (reason_) std::rethrow_exception(reason_);
}

Dealer::Dealer(const std::vector<Range>& ranges, std::size_t workers, std::size_t grain, Sink sink)
    : ranges_(ranges.begin(), ranges.end()),
      left_(total_count(ranges)),
      workers_(workers),
      smallest_(std::min(grain, (left_ + workers - 1) / workers)),
      sink_(std::move(sink)) {}

Range Dealer::take(std::size_t wanted) {
  const std::lock_guard lock(mutex_);
  if (ranges_.empty()) return {};
  Range& next = ranges_.front();
  const std::size_t fair = std::max(smallest_, left_ / (2 * workers_));
  const Range dealt{next.first, std::min({wanted, fair, next.count})};
  next = {dealt.end(), next.count - dealt.count};
  if (next.count == 0) ranges_.pop_front();
  left_ -= dealt.count;
  return dealt;
}

std::size_t total_count(const std::vector<Range>& ranges) {
  std::size_t count = 0;
  for (const Range& range : ranges) count += range.count;
  return count;
}

// Each task has a solver and a tile of its own. They share the job, which is read-only, the
// exchange and the halt.
void solve_tiles(const Job& job, Exchange& exchange, std::size_t threads, Halt& halt) {
  const auto work = [&](std::size_t /*task*/) { work_on_tiles(job, exchange, halt); };
  if (threads <= 1) return work(0);
  with_threads(threads, [&] { for_each_task(threads, work); });
}

}  // namespace episweep
