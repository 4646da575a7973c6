// What every solver is given, and gives back.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace episweep::lanes {

/// How a point ended. Result files store these codes, so new ones go last.
enum class Status : std::int8_t {
  ok,
  not_finite,
  drained,         // a state that may not go negative was driven below zero
  out_of_steps,    // or the step shrank to nothing
  step_too_large,  // a fixed step overshot zero
  underflow,       // a state that still matters fell below the smallest number
  endless_events,
  bad_span,       // the span, the step or an event's period makes no sense here
  bad_start,      // a state that may not go negative starts below zero
  bad_curve,      // a survival curve rises, leaves [0, 1] or cannot be resolved
  undecided,      // a search ended without a verdict
  no_rest_state,  // there is no state to linearise about
  singular,
  stiff,  // only ever passed from one method to the next
};

/// Some points to solve, in columns.
struct Batch {
  std::size_t count = 0;
  std::vector<const double*> inputs;  // each has `count` values
  /// Each has `count` × its width values, a point's own together. Those of a failed point may be
  /// left as anything.
  std::vector<double*> results;
  /// Points that are not `ok` on entry keep their status, and may be skipped.
  std::span<Status> status;
  const std::atomic<bool>* stop = nullptr;  // once set, the batch may be left unfinished

  bool is_stopped() const { return stop != nullptr && stop->load(std::memory_order_relaxed); }
};

/// Solves batches on one thread, and holds that thread's scratch space.
using Worker = std::function<void(const Batch&)>;

}  // namespace episweep::lanes
