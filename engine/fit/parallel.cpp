#include "engine/fit/parallel.hpp"

#include <tbb/parallel_for.h>

namespace episweep::fitting {

void for_each_task(std::size_t count, const std::function<void(std::size_t)>& task) {
  tbb::parallel_for(std::size_t{0}, count, task, tbb::simple_partitioner());
}

}  // namespace episweep::fitting
