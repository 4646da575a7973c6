#include "engine/analysis/prepare.hpp"

#include "engine/analysis/sweep_job.hpp"
#include "engine/sensitivity/sample_results.hpp"

namespace episweep {

Prepared prepare(const Study& study) {
  const Plan plan = make_plan(study);
  const Analysis analysis = analyse(plan);

  Prepared prepared{with_sample_results(make_sweep_job(plan, analysis), plan), plan.warnings};
  prepared.warnings.insert(prepared.warnings.end(), analysis.warnings.begin(),
                           analysis.warnings.end());
  return prepared;
}

}  // namespace episweep
