#include "engine/store/claim.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <fstream>
#include <random>
#include <sstream>

#include "engine/diagnostics/errors.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using ClaimClock = std::chrono::steady_clock;

constexpr auto heartbeat_interval = 1s;
constexpr auto silence_of_the_dead = 15s;
constexpr auto largest_clock_skew = 10min;
constexpr auto time_to_die = 1s;  // a killed process lingers while the disk finishes its write

/// Within this, process numbers mean the same thing: one boot of one machine, one container.
std::string process_space() {
  std::string boot;
  std::ifstream("/proc/sys/kernel/random/boot_id") >> boot;
  struct stat space {};
  stat("/proc/self/ns/pid", &space);
  return fmt::format("{}-{}", boot.substr(0, 8), space.st_ino);
}

/// When a process started, which tells it from a later one of its number. Empty if it has ended.
std::string start_of_process(const std::string& process) {
  std::string line;
  std::getline(std::ifstream("/proc/" + process + "/stat"), line);
  std::istringstream columns(line.substr(line.rfind(')') + 1));
  std::array<std::string, 20> column;  // from the state to the start time: see proc(5)
  for (std::string& each : column) columns >> each;
  return column.front() == "Z" || column.front() == "X" ? "" : column.back();
}

/// Written as the file name `owner,HOST,SPACE,PROCESS,START,SERIAL`.
struct Owner {
  std::string host, space, process, start;

  static std::optional<Owner> of(const fs::path& mark) {
    std::istringstream name(mark.filename().string());
    std::array<std::string, 5> part;
    for (std::string& each : part) std::getline(name, each, ',');
    if (part[0] != "owner") return std::nullopt;
    return Owner{part[1], part[2], part[3], part[4]};
  }
};

std::string new_mark_name() {
  static std::atomic<int> serial = 0;
  std::array<char, 65> host{};
  gethostname(host.data(), host.size() - 1);
  std::ranges::replace_if(
      host, [](char letter) { return letter == ',' || letter == '/'; }, '-');
  const std::string process = std::to_string(getpid());
  return fmt::format("owner,{},{},{},{},{}", host.data(), process_space(), process,
                     start_of_process(process), serial++);
}

std::optional<fs::file_time_type> last_heartbeat(const fs::path& mark) {
  const std::ifstream refreshes_nfs_cache(mark);
  std::error_code error;
  const auto time = fs::last_write_time(mark, error);
  return error ? std::nullopt : std::optional(time);
}

bool heart_is_beating(const fs::path& mark) {
  const auto before = last_heartbeat(mark);
  if (!before || fs::file_time_type::clock::now() - *before > largest_clock_skew) return false;
  for (const auto end = ClaimClock::now() + silence_of_the_dead; ClaimClock::now() < end;) {
    std::this_thread::sleep_for(100ms);
    if (const auto now = last_heartbeat(mark); now != before) return now.has_value();
  }
  return false;
}

bool is_alive(const Owner& owner, const fs::path& mark) {
  if (owner.space != process_space() || owner.start.empty()) return heart_is_beating(mark);
  return start_of_process(owner.process) == owner.start;
}

std::optional<Owner> live_rival(const fs::path& own_mark) {
  for (const fs::path& mark : fs::directory_iterator(own_mark.parent_path())) {
    auto owner = Owner::of(mark);
    if (!owner || mark == own_mark) continue;
    if (is_alive(*owner, mark)) return owner;
    fs::remove(mark);
  }
  return std::nullopt;
}

void leave_mark(const fs::path& mark) {
  const fs::path folder = mark.parent_path();
  // A run that is just ending may remove the folder between the two steps.
  for (int attempt = 0; attempt < 100; ++attempt) {
    if (mkdir(folder.c_str(), 0777) != 0 && errno != EEXIST) break;
    if (std::ofstream(mark)) return;
    if (errno != ENOENT) break;
  }
  const int cause = errno;
  const std::string message = fmt::format("cannot work in the folder `{}`: {}", folder.string(),
                                          std::generic_category().message(cause));
  rmdir(folder.c_str());
  if (cause == ENOSPC || cause == EDQUOT) throw RunError(message);
  throw InputError(message, "give another file name with `-o`");
}

}  // namespace

Claim::Claim(const fs::path& folder, const fs::path& result) : mark_(folder / new_mark_name()) {
  std::minstd_rand random(std::hash<std::string>{}(mark_.string()));
  const auto deadline = ClaimClock::now() + time_to_die;
  while (true) {
    leave_mark(mark_);
    const auto rival = live_rival(mark_);
    if (!rival) break;
    fs::remove(mark_);
    if (ClaimClock::now() > deadline) {
      throw InputError(fmt::format("another run is writing `{}` (process {} on {})",
                                   result.string(), rival->process, rival->host),
                       "wait for it to end, or give another name with `-o`");
    }
    std::this_thread::sleep_for(1ms * (10 + random() % 50));
  }
  heartbeat_.emplace(heartbeat_interval,
                     [this] { utimensat(AT_FDCWD, mark_.c_str(), nullptr, 0); });
}

Claim::~Claim() {
  heartbeat_.reset();
  unlink(mark_.c_str());
  rmdir(mark_.parent_path().c_str());
}

bool Claim::is_held() const {
  return last_heartbeat(mark_).has_value();
}

void Claim::confirm() const {
  if (is_held()) return;
  throw RunError(fmt::format("the work in {} was removed, or taken over by another run",
                             mark_.parent_path().string()));
}

}  // namespace episweep
