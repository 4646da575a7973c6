// One way of computing some of a plan's quantities.
#pragma once

#include "engine/model/plan.hpp"
#include "engine/store/layout.hpp"
#include "kernels/lanes/batch.hpp"

namespace episweep {

using lanes::Batch;
using lanes::Status;
using lanes::Worker;

struct Analysis {
  /// Its batches have the model's inputs, and a result for each of `Plan::quantities`, of which it
  /// fills its own. Empty if it has none. Called by several threads at once; the plan's graph must
  /// outlive it and its workers.
  std::function<Worker()> make_worker;

  // What it adds to the result file.
  Attributes attributes;
  std::vector<Axis> axes;
  std::vector<Extra> extras;

  std::vector<Diagnostic> warnings;
};

/// How many values a quantity has at each point: times × ages for a profile.
std::size_t width_of(const Quantity& quantity, const Plan& plan);

/// Computes all of the plan's quantities. Throws InputError if one has no meaning for the model.
Analysis analyse(const Plan& plan);

}  // namespace episweep
