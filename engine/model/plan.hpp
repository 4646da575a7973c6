// A study made ready to solve.
#pragma once

#include "engine/diagnostics/errors.hpp"
#include "engine/model/quantity.hpp"
#include "engine/points/points.hpp"

namespace episweep {

struct Study;

enum class Method { automatic, tsit5, vern7, rk4, euler, abm, rosenbrock };
enum class MemoryForm { automatic, modal, renewal, transport };

/// `[solve]`. The span and the step may change from point to point.
struct SolveSettings {
  Place place;
  Expr start = 0;
  std::optional<Expr> until;
  std::vector<double> times;  // ascending; filled if any output has the axis
  std::vector<double> since;
  double rtol = 1e-6;
  std::optional<double> atol;
  Method method = Method::automatic;
  std::optional<Expr> step;
  std::optional<double> max_step;
  std::optional<std::size_t> max_steps;
  MemoryForm memory = MemoryForm::automatic;
};

struct Plan {
  std::string title;
  Points points;  // its columns are `model.inputs`
  Model model;
  SolveSettings solve;
  std::vector<Axis> groupings;
  std::vector<Quantity> quantities;
  std::vector<Output> outputs;
  std::vector<Diagnostic> warnings;
};

/// Throws InputError.
Plan make_plan(const Study& study);

}  // namespace episweep
