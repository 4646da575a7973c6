#pragma once

#include <stop_token>

#include "engine/store/ticker.hpp"

namespace episweep {

/// While one exists, Ctrl-C, SIGTERM and SIGHUP ask the run to stop in good order. At other times,
/// or on the third of them, the program ends at once with the status for "could not finish".
class Interruption {
 public:
  /// Call this first, before any work.
  static void handle_signals();

  Interruption();
  ~Interruption();

  std::stop_token token() const { return source_.get_token(); }

 private:
  std::stop_source source_;
  Ticker watcher_;
};

}  // namespace episweep
