// Shares work among cores.
#pragma once

#include <cstddef>
#include <functional>

namespace episweep {

/// `requested`, or if that is 0 the number of cores that this process may use.
std::size_t thread_count(unsigned requested);

/// Calls `work`, whose tasks then use that many threads.
void with_threads(std::size_t threads, const std::function<void()>& work);

/// Runs the tasks in any order and on any thread, so each must write only to a place of its own.
void for_each_task(std::size_t count, const std::function<void(std::size_t)>& task);

}  // namespace episweep
