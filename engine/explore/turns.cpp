#include "engine/explore/turns.hpp"

#include "engine/episweep.hpp"

namespace episweep::explore {
namespace {

using Clock = std::chrono::steady_clock;

bool replaces(const Ticket& newer, const Ticket& older) {
  return newer.tab == older.tab && (newer.lane.empty() || newer.lane == older.lane) &&
         newer.serial > older.serial;
}

}  // namespace

Turns::Turns(std::stop_token shutdown)
    : shutdown_(std::move(shutdown)),
      watcher_(std::chrono::milliseconds(100), [this] { stop_overdue(); }) {}

void Turns::stop_overdue() {
  const std::lock_guard lock(mutex_);
  for (Entry& entry : entries_) {
    if (shutdown_.stop_requested() || entry.deadline < Clock::now()) entry.stop.request_stop();
  }
}

Turns::Turn::Turn(Turns& turns, const Ticket& ticket, std::chrono::seconds allowance)
    : turns_(turns) {
  Entry entry{ticket, Clock::now() + allowance};
  const std::lock_guard lock(turns.mutex_);
  for (Entry& other : turns.entries_) {
    if (replaces(ticket, other.ticket)) other.stop.request_stop();
    if (replaces(other.ticket, ticket)) entry.stop.request_stop();  // it was overtaken on the way
  }
  if (turns.entries_.size() >= most_at_once) {
    throw Error(Error::Kind::unfinished, {.text = "the explorer is busy with earlier requests",
                                          .cure = "try again shortly"});
  }
  entry_ = turns.entries_.insert(turns.entries_.end(), std::move(entry));
}

Turns::Turn::~Turn() {
  const std::lock_guard lock(turns_.mutex_);
  turns_.entries_.erase(entry_);
}

bool Turns::Turn::is_overdue() const {
  return entry_->deadline < Clock::now();
}

}  // namespace episweep::explore
