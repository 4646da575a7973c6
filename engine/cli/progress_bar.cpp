#include "engine/cli/progress_bar.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/cli/terminal.hpp"
#include "engine/store/amounts.hpp"

namespace episweep {

ProgressBar::~ProgressBar() {
  if (is_drawn_) std::fputs("\r\x1b[K", stderr);
}

void ProgressBar::draw(const Progress& progress) {
  const auto now = std::chrono::steady_clock::now();
  if (!start_) start_ = now;
  const double seconds = std::chrono::duration<double>(now - *start_).count();
  if (seconds < 0.1 || progress.total == 0 || !is_terminal(stderr)) return;

  const double rate = static_cast<double>(progress.done - progress.resumed) / seconds;
  std::string figures = fmt::format(" {:3}%", progress.done * 100 / progress.total);
  if (rate > 0) {
    figures += fmt::format(
        "  {} points/s  {} left",
        rate < 100 ? fmt::format("{:.3g}", rate) : describe_count(static_cast<std::size_t>(rate)),
        describe_duration(static_cast<double>(progress.total - progress.done) / rate));
  }
  constexpr std::size_t room_for_figures = 48;
  const std::size_t columns = terminal_width(stderr) - 1;
  const std::size_t width =
      std::min<std::size_t>(40, columns - std::min(columns, room_for_figures));
  std::string line = "\r";
  for (std::size_t i = 0; i < width; ++i)
    line += i < progress.done * width / progress.total ? "█" : "░";
  line += figures.substr(0, columns - width) + "\x1b[K";
  std::fputs(line.c_str(), stderr);
  is_drawn_ = true;
}

}  // namespace episweep
