#pragma once

#include <chrono>
#include <optional>

#include "engine/episweep.hpp"

namespace episweep {

/// One line on standard error, if that is a terminal. It is wiped when the bar is destroyed.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void draw(const Progress& progress);

 private:
  std::optional<std::chrono::steady_clock::time_point> start_;
  bool is_drawn_ = false;
};

}  // namespace episweep
