#include "engine/cli/interruption.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

#include "engine/cli/commands.hpp"

namespace episweep {
namespace {

std::atomic<bool> is_watched = false;
std::atomic<int> signals_seen = 0;

void note_signal(int /*number*/) {
  // `timeout` signals both its child and the child's group, so only a third signal is insistence.
  if (is_watched && ++signals_seen < 3) return;
  constexpr std::string_view message = "error: the run was interrupted\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  _exit(exit_unfinished);
}

}  // namespace

void Interruption::handle_signals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    const bool was_ignored = std::signal(number, note_signal) == SIG_IGN;
    if (was_ignored && number == SIGHUP) std::signal(number, SIG_IGN);  // under `nohup`
  }
}

// A signal handler may do little more than set a flag, so a thread passes the word on.
Interruption::Interruption()
    : watcher_(std::chrono::milliseconds(20), [this] {
        if (signals_seen > 0) source_.request_stop();
      }) {
  is_watched = true;
}

Interruption::~Interruption() {
  is_watched = false;
}

}  // namespace episweep
