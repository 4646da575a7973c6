#pragma once

#include <chrono>
#include <functional>
#include <thread>

namespace episweep {

/// Calls a function at intervals, on a thread of its own, until destroyed. It must not throw.
class Ticker {
 public:
  Ticker(std::chrono::milliseconds interval, std::function<void()> tick);

 private:
  std::jthread thread_;
};

}  // namespace episweep
