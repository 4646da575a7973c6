#pragma once

#include <cstddef>
#include <functional>

namespace episweep::fitting {

/// Runs the tasks in any order and on any thread, so each must write only to a place of its own.
void for_each_task(std::size_t count, const std::function<void(std::size_t)>& task);

}  // namespace episweep::fitting
