// A study made ready to solve.
#pragma once

#include "engine/diagnostics/errors.hpp"
#include "engine/model/quantity.hpp"
#include "engine/points/points.hpp"
#include "engine/study/choices.hpp"

namespace episweep {

struct Study;
struct Syntax;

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

  // Each is `place` where the study leaves the key out.
  Place until_place;
  Place method_place;
  Place step_place;
  Place memory_place;
};

struct Plan {
  std::string name;
  std::string title;
  std::string resolved_text;
  std::vector<std::pair<std::string, std::vector<std::string>>> plot_hints;

  Points points;  // its columns are `model.inputs`, but for any free parameters at the end
  Model model;
  SolveSettings solve;
  std::vector<Axis> groupings;
  std::vector<Quantity> quantities;
  std::vector<Output> outputs;

  std::vector<Diagnostic> warnings;  // the study's own come first
  std::vector<std::string> notes;    // sentences for `check`, on how the study was read
};

/// What fitting needs.
struct PlanOptions {
  /// Parameters to keep as inputs, in this order, after the points' columns.
  std::vector<std::string> free;
  /// Values that replace those of `[parameters]`. A sweep, a sample or a scenario overrides them.
  std::vector<std::pair<std::string, double>> estimates;
  bool allows_since_last = false;
};

/// Throws InputError.
Plan make_plan(const Study& study, const PlanOptions& options = {});

/// The value of an expression of `[parameters]` as they stand, before any fit or sweep. It may be
/// infinite or NaN. Throws InputError.
double constant_value(const Study& study, const Syntax& expression);

}  // namespace episweep
