#include "engine/analysis/analysis.hpp"
#include "engine/analysis/trajectory.hpp"
#include "engine/equilibria/equilibria.hpp"
#include "engine/equilibria/phase_plane.hpp"
#include "engine/orbits/orbits.hpp"
#include "engine/reproduction/reff.hpp"
#include "engine/reproduction/reproduction.hpp"
#include "engine/waning/waning.hpp"

namespace episweep {
namespace {

template <class T>
void append(std::vector<T>& to, const std::vector<T>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

// A point that one part fails is skipped by the later ones.
Analysis in_turn(const std::vector<Analysis>& parts) {
  Analysis whole;
  std::vector<std::function<Worker()>> makers;
  for (const Analysis& part : parts) {
    if (part.make_worker) makers.push_back(part.make_worker);
    append(whole.attributes, part.attributes);
    append(whole.axes, part.axes);
    append(whole.extras, part.extras);
    append(whole.warnings, part.warnings);
  }
  whole.make_worker = [makers]() -> Worker {
    std::vector<Worker> workers;
    workers.reserve(makers.size());
    for (const auto& make_worker : makers) workers.push_back(make_worker());
    return [workers](const Batch& batch) {
      for (const Worker& worker : workers) worker(batch);
    };
  };
  return whole;
}

Analysis follow_trajectory(const Plan& plan) {
  if (plan.model.wanings.empty()) return analyse_trajectory(trajectory_of(plan));
  return in_turn(analyse_waning(plan, trajectory_of(plan)));
}

}  // namespace

std::size_t width_of(const Quantity& quantity, const Plan& plan) {
  switch (quantity.measure) {
    case Measure::series:
    case Measure::since_last: return plan.solve.times.size();
    case Measure::profile: return plan.solve.times.size() * plan.solve.since.size();
    default: return 1;
  }
}

Analysis analyse(const Plan& plan) {
  return in_turn({analyse_reproduction(plan), analyse_equilibria(plan), analyse_orbits(plan),
                  analyse_with_reff(plan, follow_trajectory), analyse_phase_plane(plan)});
}

}  // namespace episweep
