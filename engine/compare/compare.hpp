// Time against error, for every solver that applies to a study.
#pragma once

#include <cmath>

#include "engine/model/plan.hpp"

namespace episweep {

/// One solver at one tolerance or step.
struct Measurement {
  double setting = 0;
  double seconds_per_point = 0;
  /// The largest at any point, each output's as a share of that output's largest value. Infinite
  /// if a point failed, or a value exists in only one of the two solutions.
  double error = 0;
};

struct Contestant {
  Method method = Method::automatic;
  MemoryForm memory = MemoryForm::automatic;
  std::vector<Measurement> measurements;  // from coarse to fine

  /// Such as `tsit5` or `renewal abm`.
  std::string name() const;
  /// The key of [solve] that its settings are for.
  const char* key() const { return is_adaptive(method) ? "rtol" : "step"; }
  /// How fast the error falls with the step or, if that is adaptive, with the time. NaN if the
  /// measurements do not show it.
  double order() const;
};

struct Comparison {
  std::size_t points = 0;  // that the reference solved
  double reference_rtol = 0;
  std::vector<Contestant> contestants;
};

/// Solves a spread of at most `points` points, on one thread. `on_done` hears of each contestant.
/// Throws InputError if the plan leaves no solver to choose.
Comparison compare_solvers(const Plan& plan, std::size_t points,
                           const std::function<void(const Contestant&)>& on_done);

}  // namespace episweep
