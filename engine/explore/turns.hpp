// Keeps the page's requests from piling up.
#pragma once

#include <chrono>
#include <cstdint>
#include <list>
#include <mutex>
#include <stop_token>
#include <string>

#include "engine/store/ticker.hpp"

namespace episweep::explore {

/// Whose request it is. A higher serial number replaces a lower one in the same tab and lane.
struct Ticket {
  std::string tab;
  std::string lane;  // a part of the page; empty to replace all that the tab has asked for
  std::uint64_t serial = 0;
};

/// The requests under way. Each is told to stop once it is replaced or its time is up.
class Turns {
  struct Entry {
    Ticket ticket;
    std::chrono::steady_clock::time_point deadline;
    std::stop_source stop;
  };

 public:
  /// Fewer than the server has threads, so that one is always free to cancel the others.
  static constexpr std::size_t most_at_once = 16;

  explicit Turns(std::stop_token shutdown);

  /// Lasts as long as the work on one request.
  class Turn {
   public:
    /// Throws Error if too many are under way.
    Turn(Turns& turns, const Ticket& ticket, std::chrono::seconds allowance);
    Turn(const Turn&) = delete;
    ~Turn();

    std::stop_token stop() const { return entry_->stop.get_token(); }
    bool is_overdue() const;

   private:
    Turns& turns_;
    std::list<Entry>::iterator entry_;
  };

 private:
  void stop_overdue();

  std::stop_token shutdown_;
  std::mutex mutex_;
  std::list<Entry> entries_;
  Ticker watcher_;
};

}  // namespace episweep::explore
