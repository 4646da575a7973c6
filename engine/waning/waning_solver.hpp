// Solves a problem whose model has wanings, each point in the form that its own curves allow.
#pragma once

#include "engine/waning/circumstance.hpp"
#include "kernels/ode/problem.hpp"

namespace episweep {

/// Copies share the compiled code, and may be used by any thread.
class WaningSolver {
 public:
  /// `problem` is of the plan's model, without what `after` adds. Its probes and any further states
  /// may use `Waning::departures`. The reader fits modes as `MemoryChoice` asks.
  WaningSolver(const Plan& plan, ode::Problem problem, const CircumstanceReader& reader);

  /// Its batches have the model's inputs, and a result for each probe.
  lanes::Worker make_worker() const;

  struct Choices {
    Method method = Method::automatic;
    double grid_step = 0;  // NaN if there is no grid
  };
  /// Solves the point with these inputs if that is the only way to tell. Throws InputError.
  Choices choices_at(std::span<const double> inputs) const;

 private:
  struct Shared;
  class Dispatcher;
  std::shared_ptr<Shared> shared_;
};

}  // namespace episweep
