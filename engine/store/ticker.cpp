#include "engine/store/ticker.hpp"

#include <condition_variable>
#include <mutex>

namespace episweep {

Ticker::Ticker(std::chrono::milliseconds interval, std::function<void()> tick)
    : thread_([interval, tick = std::move(tick)](const std::stop_token& stop) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any alarm;
        while (!alarm.wait_for(lock, stop, interval, [&] { return stop.stop_requested(); })) tick();
      }) {}

}  // namespace episweep
