#pragma once

#include <chrono>

#include "engine/analysis/analysis.hpp"

namespace episweep {

/// The points on which solvers are compared.
class TrialPoints {
 public:
  TrialPoints(const Plan& plan, std::size_t most_points);

  struct Lap {
    std::vector<std::vector<double>> outputs;
    std::vector<Status> status;
    double seconds = 0;  // of processor time: the best of a few runs, without compiling
  };
  /// `variant` is the plan with other solver settings. Nothing if one run takes over `limit`.
  std::optional<Lap> run(const Plan& variant, std::chrono::milliseconds limit) const;

  /// See `Measurement::error`. Points that `reference` failed do not count.
  double error(const Lap& lap, const Lap& reference) const;

  std::size_t size() const { return count_; }
  /// At the first of the points.
  double value_of(Expr expression, const Model& model) const;

 private:
  std::size_t count_ = 0;
  std::vector<std::vector<double>> inputs_;
  std::vector<std::size_t> widths_;  // by output
};

}  // namespace episweep
