#pragma once

#include "engine/model/model.hpp"

namespace episweep {

/// The functions of `[outputs]`.
enum class Measure {
  // Of the trajectory.
  initial,
  final,
  at,
  peak,
  peak_time,
  peak_count,
  trough,
  trough_time,
  integral,
  mean,
  first_time,
  last_time,
  series,
  since_last,  // for fits: at each of the times, the integral since the time before
  profile,
  // Of the model.
  r0,
  growth_rate,
  equilibrium,
  stability,
  eigenvalue,
  period,
  equilibrium_count,
  reached,
  settled,
  lyapunov,
  orbit_period,
};

/// One distinct call of such a function, which an analysis computes at every point.
struct Quantity {
  Measure measure = Measure::final;
  Place place;
  Expr symbol;                   // stands for the result in the outputs' formulas
  Expr subject;                  // of time and states
  std::optional<Expr> argument;  // the time of `at`, or the rank of a peak
  std::optional<Expr> from;
  std::optional<Expr> to;
  std::optional<std::size_t> equilibrium;  // in `Model::equilibria`
  std::vector<std::size_t> states;         // named in `r0` or `profile`
};

/// One key of `[outputs]`.
struct Output {
  std::string name;
  Place place;
  std::string text;  // the formula as the user wrote it
  std::string label;
  std::string units;
  std::vector<std::string> groupings;  // the group axes that it gains, outermost first
  /// Of inputs and quantities' symbols: one for each combination of groups, in row-major order.
  Exprs formulas;
  bool has_time_axis = false;
  bool has_since_axis = false;
  /// For `stability` and `reached`: the meaning of codes 0, 1, ..., the last being `failed`.
  std::vector<std::string> labels;
};

}  // namespace episweep
