#include "engine/model/plan.hpp"

#include "engine/model/passes/draft.hpp"

namespace episweep {
namespace planning {

Draft::Draft(const Study& source, const PlanOptions& choices)
    : study(source), options(choices), translate(names, model, source.tables) {
  plan.name = study.name;
  plan.title = study.title;
  plan.resolved_text = study.resolved_text;
  for (const Study::PlotHint& hint : study.plot)
    plan.plot_hints.emplace_back(hint.key, hint.values);
  plan.warnings = study.warnings;

  model.graph = std::make_shared<expr::Graph>();
  model.place = study.model.place;
  model.is_discrete = study.model.is_discrete;
  model.time_unit = study.model.time_unit;
  model.time = model.graph->variable();
  model.since = model.graph->variable();
  model.reff = model.graph->variable();
}

void Draft::warn(const Place& place, std::string message, std::string cure) {
  plan.warnings.push_back({place, std::move(message), std::move(cure)});
}

}  // namespace planning

Plan make_plan(const Study& study, const PlanOptions& options) {
  planning::Draft draft(study, options);
  declare_names(draft);
  lay_out_points(draft);
  resolve_parameters(draft);
  expand_equations(draft);
  resolve_infection(draft);
  resolve_solve(draft);
  resolve_initial(draft);
  resolve_events(draft);
  resolve_outputs(draft);
  resolve_recording(draft);
  check_result_names(draft);
  review_contacts(draft);
  review_usage(draft);
  review_conditions(draft);
  return std::move(draft.plan);
}

double constant_value(const Study& study, const Syntax& expression) {
  const PlanOptions options;
  planning::Draft draft(study, options);
  declare_names(draft);
  bind_parameters(draft);
  return draft.translate(expression, {.where = "a fixed number"}).constant();
}

}  // namespace episweep
