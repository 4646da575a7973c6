#include "engine/run/threads.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>

#ifdef EPISWEEP_THREAD_SANITISER
#include <sanitizer/tsan_interface.h>
#endif

namespace episweep {
namespace {

/// The thread sanitiser cannot see how the oneTBB library passes work between threads, and would
/// call every task a race. So this file is built without it, and tells it of each hand-over.
struct Handover {
#ifdef EPISWEEP_THREAD_SANITISER
  void give() {
    __tsan_release(this);
  }
  void take() {
    __tsan_acquire(this);
  }
#else
  void give() {}
  void take() {}
#endif
};

}  // namespace

std::size_t thread_count(unsigned requested) {
  constexpr unsigned most = 1024;
  return requested > 0 ? std::min(requested, most) : tbb::this_task_arena::max_concurrency();
}

void with_threads(std::size_t threads, const std::function<void()>& work) {
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism,
                                      std::max(threads, thread_count(0)));
  tbb::task_arena(static_cast<int>(threads)).execute(work);
}

void for_each_task(std::size_t count, const std::function<void(std::size_t)>& task) {
  Handover inputs;
  Handover results;
  const auto run = [&](std::size_t index) {
    inputs.take();
    task(index);
    results.give();
  };
  inputs.give();
  tbb::parallel_for(std::size_t{0}, count, run, tbb::simple_partitioner());
  results.take();
}

}  // namespace episweep
