#include "engine/waning/waning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "engine/waning/checks.hpp"
#include "engine/waning/curves.hpp"
#include "engine/waning/profile.hpp"
#include "engine/waning/variant.hpp"
#include "engine/waning/waning_solver.hpp"
#include "engine/waning/warnings.hpp"

namespace episweep {
namespace {

bool follows_trajectory(const Plan& plan, const Trajectory& trajectory) {
  return !trajectory.quantities.empty() ||
         std::ranges::count(plan.quantities, Measure::profile, &Quantity::measure) > 0;
}

std::string forms_used(const Plan& plan, const std::vector<TrialPoint>& trials) {
  if (plan.solve.memory != MemoryForm::automatic || trials.empty()) {
    return std::string(name_of(plan.solve.memory));
  }
  const MemoryChoice choice(plan);
  std::set<std::string_view> names;
  for (const TrialPoint& trial : trials) {
    for (const Circumstance& circumstance : trial.circumstances) {
      const bool is_grid =
          choice.form_for(circumstance.law, trial.span.step).value_or(Form()).kind ==
          Form::Kind::grid;
      names.insert(name_of(is_grid ? MemoryForm::renewal : MemoryForm::modal));
    }
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

Analysis analyse_probes(const Plan& plan, const Trajectory& trajectory,
                        const CircumstanceReader& reader, const std::vector<TrialPoint>& trials) {
  const WaningSolver solver(plan, trajectory.problem, reader);
  Analysis analysis;
  analysis.attributes.emplace_back("memory", forms_used(plan, trials));
  if (!trials.empty()) {
    const WaningSolver::Choices choices = solver.choices_at(trials.front().inputs);
    analysis.attributes.emplace_back("method", std::string(name_of(choices.method)));
    if (!std::isnan(choices.grid_step))
      analysis.attributes.emplace_back("memory_step", choices.grid_step);
  }
  if (trajectory.quantities.empty()) return analysis;
  analysis.make_worker = [solver, quantities = trajectory.quantities] {
    return filling(quantities, solver.make_worker());
  };
  return analysis;
}

}  // namespace

std::vector<Analysis> analyse_waning(const Plan& plan, const Trajectory& trajectory) {
  const bool is_solved = follows_trajectory(plan, trajectory);
  CircumstanceReader reader(plan, is_solved ? MemoryChoice(plan).fit_tolerance : std::nullopt);
  std::vector<Diagnostic> warnings;
  std::vector<TrialPoint> trials = try_points(plan, reader, warnings);

  std::vector<Analysis> parts{survival_curves(plan, reader)};
  if (is_solved) {
    check_forms(plan, trials, warnings);
    warn_of_coarse_step(plan, trials, warnings);
    warn_of_long_tails(plan, trials, warnings);
    parts.push_back(analyse_probes(plan, trajectory, reader, trials));
    parts.push_back(analyse_profiles(plan, reader));
  }
  parts.front().warnings = std::move(warnings);
  return parts;
}

}  // namespace episweep
