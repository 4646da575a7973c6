#pragma once

#include <memory>

#include "kernels/lanes/batch.hpp"
#include "kernels/ode/problem.hpp"

namespace episweep::ode {

/// A problem compiled for the lanes. Copies share the code, and may be used by any thread. The
/// problem's graph must outlive them.
class Solver {
 public:
  explicit Solver(const Problem& problem);

  /// Its batches have the system's inputs, and a result for each probe.
  lanes::Worker make_worker(const Consultant& consultant = {}) const;

  /// The method that points start with; never `automatic`.
  Method method() const;

 private:
  struct Methods;
  std::shared_ptr<Methods> methods_;
};

}  // namespace episweep::ode
