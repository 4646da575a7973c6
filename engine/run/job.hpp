// What the runner needs to know of a sweep.
#pragma once

#include <atomic>
#include <memory>

#include "engine/store/layout.hpp"

namespace episweep {

/// One thread's scratch space for solving tiles.
class TileSolver {
 public:
  virtual ~TileSolver() = default;
  /// Fills a tile whose range is set and whose vectors are sized. A point's bits do not depend on
  /// the tile it comes in. Returns early, the tile unfinished, once `stop` is set.
  virtual void solve(Tile& tile, const std::atomic<bool>& stop) = 0;
};

/// Read-only, and shared by all threads.
class Job {
 public:
  virtual ~Job() = default;
  virtual const Layout& layout() const = 0;
  virtual std::unique_ptr<TileSolver> make_solver() const = 0;

  /// How many points a solver works on at once. Tiles are no smaller, where the count allows.
  virtual std::size_t grain() const { return 64; }

  /// Fills `derived`: a copy of `Layout::derived` with its values sized. Called once all points
  /// are solved, whether by one run, a resumed one or merged shards.
  virtual void derive(const FieldReader& /*fields*/, std::span<Extra> /*derived*/) const {}

  /// The same points and fields, solved far more accurately; null if there is no way to.
  virtual std::unique_ptr<Job> tightened() const { return nullptr; }
};

}  // namespace episweep
