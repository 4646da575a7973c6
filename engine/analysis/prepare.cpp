#include "engine/analysis/prepare.hpp"

#include <algorithm>

#include "engine/analysis/sweep_job.hpp"
#include "engine/fit/fit.hpp"
#include "engine/sensitivity/sample_results.hpp"
#include "engine/study/study.hpp"

namespace episweep {

Prepared prepare(const Study& study) {
  if (study.fit) make_plan(study);  // so that a slip elsewhere does not wait for the fit
  const Fitted fitted = study.fit ? fit_study(study) : Fitted{};
  const Plan plan = make_plan(study, {.estimates = fitted.estimates});
  Analysis analysis = analyse(plan);
  std::ranges::copy(fitted.axes, std::back_inserter(analysis.axes));
  std::ranges::copy(fitted.extras, std::back_inserter(analysis.extras));
  std::ranges::copy(fitted.warnings, std::back_inserter(analysis.warnings));

  Prepared prepared{with_sample_results(make_sweep_job(plan, analysis), plan), plan.warnings};
  prepared.warnings.insert(prepared.warnings.end(), analysis.warnings.begin(),
                           analysis.warnings.end());
  prepared.report = fitted.report;
  return prepared;
}

}  // namespace episweep
