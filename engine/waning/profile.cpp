// Along a characteristic the density is known outright: what entered at t - s, times P(s), times
// the share that escaped removal since. So a run that records the inflow and the cumulative
// hazard at all the times t and t - s gives the profile, and no form has to store one.
#include "engine/waning/profile.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/analysis/trajectory.hpp"
#include "engine/waning/passing.hpp"
#include "engine/waning/stay.hpp"
#include "engine/waning/waning_solver.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

constexpr std::size_t values_at_once = 1 << 21;

struct Profiles {
  struct One {
    std::size_t quantity = 0;
    std::size_t waning = 0;
  };

  std::vector<One> wanted;  // each has two probes: the inflow and the cumulative hazard
  std::vector<double> times;
  std::vector<double> ages;
  std::vector<double> recorded;  // every time, and every time of entry
  // Positions in `recorded`, by time and by time and age.
  std::vector<std::size_t> time_places;
  std::vector<std::size_t> entry_places;
};

Profiles profiles_of(const Plan& plan) {
  Profiles profiles{
      .times = plan.solve.times, .ages = plan.solve.since, .recorded = plan.solve.times};
  for (std::size_t i = 0; i < plan.quantities.size(); ++i) {
    if (plan.quantities[i].measure != Measure::profile) continue;
    const auto waning =
        std::ranges::find(plan.model.wanings, plan.quantities[i].states[0], &Waning::from);
    profiles.wanted.push_back({i, static_cast<std::size_t>(waning - plan.model.wanings.begin())});
  }
  if (profiles.wanted.empty()) return profiles;

  std::vector<double>& recorded = profiles.recorded;
  for (const double time : profiles.times) {
    for (const double age : profiles.ages) recorded.push_back(time - age);
  }
  std::ranges::sort(recorded);
  recorded.erase(std::unique(recorded.begin(), recorded.end()), recorded.end());
  const auto place_of = [&](double time) {
    return std::ranges::lower_bound(recorded, time) - recorded.begin();
  };
  for (const double time : profiles.times) {
    profiles.time_places.push_back(place_of(time));
    for (const double age : profiles.ages) profiles.entry_places.push_back(place_of(time - age));
  }
  return profiles;
}

ode::Problem problem_for(const Profiles& profiles, const Plan& plan) {
  constexpr double nobody = 1e-30;
  ode::Problem problem{
      .system = system_of(plan), .times = profiles.recorded, .settings = settings_of(plan)};
  ode::System& system = problem.system;
  const std::vector<Stay> stays = stays_of(plan.model);
  for (const Profiles::One& profile : profiles.wanted) {
    const std::size_t from = plan.model.wanings[profile.waning].from;
    const Expr removal = system.graph->variable();
    for (ode::Event& event : system.events) {
      const auto change = std::ranges::find(event.set, from, &std::pair<std::size_t, Expr>::first);
      if (change == event.set.end()) continue;
      const Expr kept = share_kept(system.states[from].symbol, change->second);
      event.set.emplace_back(system.states.size(), removal - log(max(nobody, kept)));
    }
    system.states.push_back(
        {.symbol = removal, .rate = stays[profile.waning].hazard, .typical_size = 1});
    problem.probes.push_back({ode::Probe::Kind::series, stays[profile.waning].entering});
    problem.probes.push_back({ode::Probe::Kind::series, removal});
  }
  return problem;
}

void fill_profile(const Profiles& profiles, const Circumstance& circumstance, double start,
                  const double* entering, const double* removal, double* density) {
  const std::size_t age_count = profiles.ages.size();
  std::vector<double> survival;
  for (const double age : profiles.ages) survival.push_back(circumstance.law(age));
  for (std::size_t i = 0; i < profiles.entry_places.size(); ++i) {
    const double removed = removal[profiles.time_places[i / age_count]];
    const std::size_t entry = profiles.entry_places[i];
    const double age_at_start = start - profiles.recorded[entry];
    density[i] = survival[i % age_count] *
                 (age_at_start > 0 ? circumstance.past(age_at_start) * std::exp(-removed)
                                   : entering[entry] * std::exp(removal[entry] - removed));
  }
}

class ProfileWorker {
 public:
  ProfileWorker(std::shared_ptr<const Profiles> profiles, const WaningSolver& solver,
                const CircumstanceReader& reader, const lanes::Function& start)
      : profiles_(std::move(profiles)),
        solve_(solver.make_worker()),
        reader_(reader),
        start_(start) {}

  void operator()(const Batch& batch) {
    const std::size_t width = profiles_->recorded.size();
    const std::size_t probes = 2 * profiles_->wanted.size();
    const std::size_t at_once = std::max<std::size_t>(1, values_at_once / (width * probes));
    for (std::size_t first = 0; first < batch.count && !batch.is_stopped(); first += at_once) {
      Batch some{std::min(at_once, batch.count - first), batch.inputs, {}, {}, batch.stop};
      some.status = batch.status.subspan(first, some.count);
      for (const double*& column : some.inputs) column += first;
      series_.resize(probes * some.count * width);
      for (std::size_t i = 0; i < probes; ++i)
        some.results.push_back(&series_[i * some.count * width]);
      solve_(some);
      for (std::size_t row = 0; row < some.count; ++row) {
        if (some.status[row] == Status::ok) fill(some, row, batch, first + row);
      }
    }
  }

 private:
  void fill(const Batch& solved, std::size_t row, const Batch& batch, std::size_t point) {
    std::vector<double> inputs;
    for (const double* column : solved.inputs) inputs.push_back(column[row]);
    if (reader_.read(inputs) != Status::ok) return;
    const std::size_t offset = row * profiles_->recorded.size();
    for (std::size_t i = 0; i < profiles_->wanted.size(); ++i) {
      const auto [quantity, waning] = profiles_->wanted[i];
      fill_profile(*profiles_, reader_.circumstances()[waning], start_.at(inputs)[0],
                   solved.results[2 * i] + offset, solved.results[2 * i + 1] + offset,
                   batch.results[quantity] + point * profiles_->entry_places.size());
    }
  }

  std::shared_ptr<const Profiles> profiles_;
  Worker solve_;
  CircumstanceReader reader_;
  lanes::Function start_;
  std::vector<double> series_;
};

std::vector<Diagnostic> cohort_warnings(const Profiles& profiles, const Plan& plan) {
  std::vector<Diagnostic> warnings;
  for (const Profiles::One& profile : profiles.wanted) {
    const Waning& waning = plan.model.wanings[profile.waning];
    const State& state = plan.model.states[waning.from];
    bool has_cohort = !waning.past_inflow && !state.initial.is(0);
    for (const Event& event : plan.model.events) {
      for (const auto& [index, value] : event.set) has_cohort |= index == waning.from;
    }
    if (!has_cohort) continue;
    warnings.push_back(
        {plan.quantities[profile.quantity].place,
         fmt::format("this profile leaves out those who enter `{}` all at once, at the "
                     "start or by an event: they have one age, and no density",
                     state.name),
         "to see them, let them enter by a short flow, or from a past `inflow`"});
  }
  return warnings;
}

}  // namespace

Analysis analyse_profiles(const Plan& plan, const CircumstanceReader& reader) {
  const auto profiles = std::make_shared<const Profiles>(profiles_of(plan));
  if (profiles->wanted.empty()) return {};
  const WaningSolver solver(plan, problem_for(*profiles, plan), reader);
  const lanes::Function start(*plan.model.graph, plan.model.input_symbols(),
                              {&plan.solve.start, 1});
  return {.make_worker = [=]() -> Worker { return ProfileWorker(profiles, solver, reader, start); },
          .warnings = cohort_warnings(*profiles, plan)};
}

}  // namespace episweep
