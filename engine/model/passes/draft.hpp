// A plan in the making, and the passes that fill it in.
#pragma once

#include "engine/model/language/translator.hpp"
#include "engine/model/plan.hpp"

namespace episweep::planning {

/// Names hold functions that refer to the draft, so it stays where it is.
struct Draft {
  Draft(const Study& source, const PlanOptions& choices);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;

  const Study& study;
  const PlanOptions& options;
  Plan plan;
  Model& model = plan.model;
  Names names;
  Translator translate;

  void warn(const Place& place, std::string message, std::string cure);
};

// The passes, in the order in which they run. Each throws InputError.
void declare_names(Draft& draft);
void lay_out_points(Draft& draft);
void resolve_parameters(Draft& draft);
void expand_equations(Draft& draft);
void resolve_infection(Draft& draft);
void resolve_solve(Draft& draft);
void resolve_initial(Draft& draft);
void resolve_events(Draft& draft);
void resolve_outputs(Draft& draft);
void resolve_recording(Draft& draft);
void check_result_names(Draft& draft);
void review_contacts(Draft& draft);
void review_usage(Draft& draft);
void review_conditions(Draft& draft);

/// Gives the parameters their values before any scenario. Those that the study varies become
/// their inputs, except for `held`.
void bind_parameters(Draft& draft, std::string_view held = {});
/// The last axis of the points.
void lay_out_sample(Draft& draft, const Study::Sample& sample);
Law law_of(Draft& draft, const Syntax& call, const Scope& scope);
/// The value of a call such as `peak(I)`: the symbol of a quantity, which is added if it is new.
using QuantityIndex = std::map<std::vector<std::uint64_t>, Expr>;
Expr quantity_of(Draft& draft, QuantityIndex& index, const Syntax& call, const Scope& scope);

}  // namespace episweep::planning
