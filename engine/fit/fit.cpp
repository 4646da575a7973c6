#include "engine/fit/fit.hpp"

#include <fmt/core.h>

#include "engine/fit/doubts.hpp"
#include "engine/fit/record.hpp"
#include "engine/fit/report.hpp"
#include "engine/fit/search.hpp"
#include "engine/fit/survey.hpp"

namespace episweep {

using fitting::Predictor;

Fitted fit_study(const Study& study) {
  const Study::Fit& fit = *study.fit;
  const fitting::Problem problem = fitting::problem_of(study);
  const std::size_t steps = step_budget(study, problem);
  const Predictor rough(study, problem, Predictor::Accuracy::rough, steps);
  const Predictor fine(study, problem, Predictor::Accuracy::fine, steps);

  const std::vector<fitting::Trial> minima = search(rough, fine);
  if (minima.empty()) {
    throw InputError(fit.place,
                     fmt::format("the model fails, or what is observed is not a number, at all "
                                 "points tried within the bounds ({})",
                                 survey_size(rough)),
                     "run the study without [fit] to see why, then mend the bounds or the model");
  }
  const fitting::Estimate estimate = estimate_from(minima, fine);

  Fitted fitted{.report = describe(estimate, problem, fit), .warnings = problem.warnings};
  for (std::size_t j = 0; j < problem.parameter_count; ++j) {
    fitted.estimates.emplace_back(problem.unknowns[j].name, estimate.best.point[j]);
  }
  for (Diagnostic& doubt : doubts_about(estimate, problem, fit.place)) {
    fitted.warnings.push_back(std::move(doubt));
  }
  record(estimate, problem, study, fitted);
  return fitted;
}

FitPreview check_fit(const Study& study) {
  const fitting::Problem problem = fitting::problem_of(study);
  const Predictor compiles(study, problem, Predictor::Accuracy::rough, 1);
  return preview_of(problem, *study.fit);
}

}  // namespace episweep
