#include "engine/compare/compare.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/analysis/sweep_job.hpp"
#include "engine/compare/trial_points.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

using namespace std::chrono_literals;

constexpr double reference_rtol = 1e-12;
constexpr double finest_error = 1e-10;  // below this, the reference's own error shows
constexpr double slowest_lap = 0.25;    // seconds, after which no finer setting is tried

std::vector<Contestant> contestants_for(const Model& model) {
  using enum Method;
  const MemoryForm form = model.wanings.empty() ? MemoryForm::automatic : MemoryForm::modal;
  std::vector<Contestant> all{{automatic, MemoryForm::automatic}};
  for (const Method method : {tsit5, vern7, rosenbrock, rk4, abm, euler})
    all.push_back({method, form});
  if (model.wanings.empty()) return all;
  for (const MemoryForm memory : {MemoryForm::renewal, MemoryForm::transport}) {
    all.insert(all.end(), {{abm, memory}, {euler, memory}});
  }
  return all;
}

// Steps are round numbers, so that they can be copied into a study.
std::vector<double> settings_for(const Contestant& contestant, double span) {
  if (is_adaptive(contestant.method)) return {1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10};
  const double decade = std::pow(10, std::floor(std::log10(span / 50)));
  std::vector<double> steps;
  for (const double parts : {1, 4, 10, 40, 100, 400, 1000, 4000, 10000})
    steps.push_back(decade / parts);
  return steps;
}

Plan with_setting(Plan plan, const Contestant& contestant, double setting) {
  SolveSettings& solve = plan.solve;
  solve.method = contestant.method;
  solve.memory = contestant.memory;
  solve.step.reset();
  if (is_adaptive(contestant.method)) {
    solve.rtol = setting;
  } else {
    solve.step = setting;
  }
  return plan;
}

void refuse_without_a_choice(const Plan& plan) {
  if (plan.model.is_discrete) {
    throw InputError(plan.model.place, "a discrete model has no solvers to compare",
                     "its steps are exact; `episweep check` estimates how long it takes");
  }
  const auto follows_trajectory = [](const Quantity& quantity) {
    return quantity.measure != Measure::initial && quantity.measure <= Measure::profile;
  };
  if (std::ranges::none_of(plan.quantities, follows_trajectory)) {
    throw InputError(plan.solve.place, "no output of this study depends on the solver",
                     "add one that follows the trajectory, such as `final(I)`");
  }
}

void measure(Contestant& contestant, const Plan& plan, const TrialPoints& trial,
             const TrialPoints::Lap& reference) {
  const auto limit = 2s + std::chrono::milliseconds(std::lround(1000 * reference.seconds));
  const double span = trial.value_of(plan.solve.until.value_or(0) - plan.solve.start, plan.model);
  for (const double setting : settings_for(contestant, span > 0 ? span : 1)) {
    std::optional<TrialPoints::Lap> lap;
    try {
      lap = trial.run(with_setting(plan, contestant, setting), limit);
    } catch (const InputError&) {
      continue;  // this form cannot take the curve, or not at this setting
    }
    if (!lap) return;
    const double error = trial.error(*lap, reference);
    contestant.measurements.push_back({setting, lap->seconds / double(trial.size()), error});
    if (error < finest_error || lap->seconds > std::max(slowest_lap, reference.seconds)) return;
  }
}

}  // namespace

std::string Contestant::name() const {
  if (memory == MemoryForm::automatic) return std::string(name_of(method));
  return fmt::format("{} {}", name_of(memory), name_of(method));
}

// The slope between the ends of the last few that lie clear of both failure and the reference.
double Contestant::order() const {
  std::vector<Measurement> usable = measurements;
  std::erase_if(
      usable, [](const Measurement& m) { return !(m.error < 0.5 && m.error > finest_error / 10); });
  if (usable.size() < 2) return NAN;
  const std::size_t reach = std::min<std::size_t>(usable.size(), is_adaptive(method) ? 5 : 3);
  const Measurement& coarse = usable[usable.size() - reach];
  const Measurement& fine = usable.back();
  const double work = is_adaptive(method) ? fine.seconds_per_point / coarse.seconds_per_point
                                          : coarse.setting / fine.setting;
  return work > 1.2 ? std::log(coarse.error / fine.error) / std::log(work) : NAN;
}

Comparison compare_solvers(const Plan& plan, std::size_t points,
                           const std::function<void(const Contestant&)>& on_done) {
  refuse_without_a_choice(plan);
  const TrialPoints trial(plan, points);
  Comparison comparison{.contestants = contestants_for(plan.model)};

  // A survival curve may not be resolved to the last digits, so the reference gives way if need be.
  Plan tight = tighten(plan);
  std::optional<TrialPoints::Lap> reference;
  for (const double rtol : {reference_rtol, 1e-10, 1e-8, 1e-6}) {
    tight.solve.rtol = rtol;
    auto lap = trial.run(tight, 20s);
    const auto solved = lap ? std::size_t(std::ranges::count(lap->status, Status::ok)) : 0;
    if (solved > 2 * comparison.points) {
      reference = std::move(lap);
      comparison.points = solved;
      comparison.reference_rtol = rtol;
    }
    if (2 * comparison.points >= trial.size()) break;
  }
  if (!reference) {
    throw RunError(
        "no reference solution was found: every point failed or took too long. Try fewer --points, "
        "or `episweep run` to see the causes");
  }
  for (Contestant& contestant : comparison.contestants) {
    measure(contestant, plan, trial, *reference);
    if (!contestant.measurements.empty()) on_done(contestant);
  }
  std::erase_if(comparison.contestants, [](const Contestant& c) { return c.measurements.empty(); });
  return comparison;
}

}  // namespace episweep
