// `[solve]`: the span, the tolerances and the method.
#include <fmt/core.h>

#include "engine/model/passes/numbers.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep::planning {
namespace {

Expr span_end(Draft& draft, const Syntax& syntax, std::string_view key) {
  const Expr time = draft.translate(syntax, {.reach = Reach::constants, .where = key});
  require(time, is_any, syntax.place, key, "a finite number");
  if (draft.model.is_discrete)
    require(time, is_whole, syntax.place, key, "a whole number of steps");
  return time;
}

void resolve_span(Draft& draft) {
  const Study::Solve& given = draft.study.solve;
  SolveSettings& solve = draft.plan.solve;
  if (given.start) solve.start = span_end(draft, *given.start, "`start`");
  if (!given.until) return;
  solve.until = span_end(draft, *given.until, "`until`");
  if ((*solve.until <= solve.start).is(1)) {
    throw InputError(given.until->place,
                     fmt::format("the span from {} until {} is empty", solve.start.constant(),
                                 solve.until->constant()),
                     "make `until` later than `start`");
  }
}

double positive_number(Draft& draft, const Syntax& syntax, std::string_view key) {
  const double value = fixed_number(draft, syntax, key);
  require(value, is_positive, syntax.place, key, "positive");
  return value;
}

void resolve_accuracy(Draft& draft) {
  const Study::Solve& given = draft.study.solve;
  SolveSettings& solve = draft.plan.solve;
  if (given.rtol) {
    solve.rtol = fixed_number(draft, *given.rtol, "`rtol`");
    require(
        solve.rtol, [](double rtol) { return rtol >= 1e-14 && rtol < 1; }, given.rtol->place,
        "`rtol`", "at least 1e-14, and below 1");
  }
  if (given.atol) {
    solve.atol = fixed_number(draft, *given.atol, "`atol`");
    require(*solve.atol, is_not_negative, given.atol->place, "`atol`", "zero or more");
    if (solve.atol == 0.0) solve.atol.reset();
  }
  if (given.step) {
    solve.step = draft.translate(*given.step, {.reach = Reach::constants, .where = "`step`"});
    require(*solve.step, is_positive, given.step->place, "`step`", "positive");
  }
  if (given.max_step) solve.max_step = positive_number(draft, *given.max_step, "`max_step`");
  if (given.max_steps)
    solve.max_steps = whole_number(draft, *given.max_steps, "`max_steps`", 1, 1e15);
}

void check_discrete_method(const SolveSettings& solve) {
  if (solve.method != Method::automatic) {
    throw InputError(solve.method_place, "a model in discrete time needs no method",
                     "remove `method`");
  }
  if (solve.step && !solve.step->is(1)) {
    throw InputError(solve.step_place, "in discrete time `t` counts steps, so each has length 1",
                     "remove `step`, and scale the rates instead");
  }
}

void check_method(Draft& draft) {
  SolveSettings& solve = draft.plan.solve;
  const std::string_view method = name_of(solve.method);
  const bool wanes = !draft.model.wanings.empty();
  const bool suits_history = solve.method == Method::euler || solve.method == Method::abm;
  const bool has_fixed_step = suits_history || solve.method == Method::rk4;
  const bool keeps_history =
      solve.memory == MemoryForm::renewal || solve.memory == MemoryForm::transport;

  if (wanes && keeps_history && !suits_history && solve.method != Method::automatic) {
    throw InputError(
        solve.method_place,
        fmt::format("`{}` does not work with memory = \"{}\"", method, name_of(solve.memory)),
        R"(use method = "abm" or "euler", or memory = "modal")");
  }
  if (has_fixed_step && !solve.step) {
    throw InputError(solve.method_place, fmt::format("`{}` needs a step", method),
                     "give `step` under [solve], or remove `method` to have steps chosen for you");
  }
  const bool may_use_step = has_fixed_step || (wanes && solve.method == Method::automatic);
  if (solve.step && !may_use_step) {
    draft.warn(solve.step_place,
               fmt::format("`step` is ignored, as `{}` chooses its own steps", method),
               R"(set method = "rk4" for fixed steps, or `max_step` to bound them)");
    solve.step.reset();
  }
  if (!wanes && solve.memory != MemoryForm::automatic) {
    draft.warn(solve.memory_place, "`memory` is ignored, as no statement has `after`", "remove it");
  }
}

}  // namespace

void resolve_solve(Draft& draft) {
  const Study::Solve& given = draft.study.solve;
  SolveSettings& solve = draft.plan.solve;
  solve.place = given.place;
  solve.method = given.method;
  solve.memory = given.memory;
  solve.until_place = given.until ? given.until->place : given.place;
  solve.step_place = given.step ? given.step->place : given.place;
  solve.method_place = given.method_place.source ? given.method_place : given.place;
  solve.memory_place = given.memory_place.source ? given.memory_place : given.place;

  resolve_span(draft);
  resolve_accuracy(draft);
  if (draft.model.is_discrete) {
    check_discrete_method(solve);
  } else {
    check_method(draft);
  }
}

}  // namespace episweep::planning
