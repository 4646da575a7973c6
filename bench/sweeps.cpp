// Whole sweeps, by episweep and by its peers, on one core and at equal error.
//
// Each contender gets the loosest relative tolerance at which its worst error on the grid is within
// the workload's, and is then timed. Ours is timed from the study's text to the result in memory.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <map>

#include "bench/peers/peers.hpp"
#include "engine/episweep.hpp"
#include "kernels/lanes/backend.hpp"

namespace episweep::bench {
namespace {

struct Contender {
  std::string name;
  Peer* peer = nullptr;      // none for episweep
  std::size_t stride = 1;    // a slow peer solves only every so many points
  Sweep::Settings settings;  // for episweep, as are the rest
  bool is_safe = false;      // without `atol`
  unsigned threads = 1;
  std::string backend;
};

struct Workload {
  std::string name;
  std::string study;
  double error = 0;  // 0 if there is no tolerance to choose
  double atol = 0;
  Peer* truth = nullptr;
  std::size_t stride = 1;  // only every so many points are checked, or solved by peers
  std::vector<Contender> contenders;
};

// The grid and the right answers, found only if some contender is wanted.
struct TrialPoints {
  explicit TrialPoints(const Workload& workload) {
    const Result result = Sweep::load(STUDIES + workload.study + ".toml").run();
    const std::vector<std::string>& axes = result.point_axes();
    const auto seconds = axes.size() > 1 ? result.values(axes[1]) : std::vector<double>{0};
    const std::vector<double> firsts = result.values(axes[0]);
    for (std::size_t i = 0; i < firsts.size() * seconds.size(); i += workload.stride) {
      points.push_back({firsts[i / seconds.size()], seconds[i % seconds.size()]});
    }
    truth = workload.truth(points, {1e-13, 1e-22});
  }

  std::vector<Point> points;
  Answers truth;
};

class Trial {
 public:
  Trial(const Workload& workload, const TrialPoints& grid, const Contender& contender)
      : workload_(workload), grid_(grid), contender_(contender) {
    for (std::size_t i = 0; i < grid.points.size(); i += contender.stride) {
      points_.push_back(grid.points[i]);
    }
    setenv("EPISWEEP_BACKEND", contender.backend.c_str(), 1);
  }

  Answers run(double rtol) const {
    if (contender_.peer != nullptr) return contender_.peer(points_, {rtol, workload_.atol});
    Sweep::Settings settings = contender_.settings;
    if (workload_.error > 0) settings.push_back(fmt::format("solve.rtol={}", rtol));
    if (workload_.error > 0 && !contender_.is_safe) {
      settings.push_back(fmt::format("solve.atol={}", workload_.atol));
    }
    const Sweep sweep = Sweep::load(STUDIES + workload_.study + ".toml", settings);
    return sweep.run({.threads = contender_.threads}).values("answer");
  }

  double error_of(const Answers& answers) const {
    const std::size_t stride = contender_.peer != nullptr ? 1 : workload_.stride;
    double worst = 0;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const double error = std::abs(answers.at(i * stride) - grid_.truth[i * contender_.stride]);
      worst = std::isnan(error) ? INFINITY : std::max(worst, error);
    }
    return worst;
  }

  // Down a ladder of four rungs a decade, leaping while the error is far off, then back up over
  // any rungs that a leap missed.
  double loosest_rtol() const {
    const auto rtol_at = [&](int rung) { return workload_.error * std::pow(10, 4 - rung / 4.0); };
    const auto excess_at = [&](int rung) { return error_of(run(rtol_at(rung))) / workload_.error; };
    int rung = 0;
    int failed = -1;
    while (rtol_at(rung) > 1e-13) {
      const double excess = excess_at(rung);
      if (excess <= 1) break;
      failed = rung;
      rung += static_cast<int>(std::clamp(2 * std::log10(excess), 1.0, 4.0));
    }
    while (rung - 1 > failed && excess_at(rung - 1) <= 1) --rung;
    return rtol_at(rung);
  }

 private:
  const Workload& workload_;
  const TrialPoints& grid_;
  const Contender& contender_;
  std::vector<Point> points_;
};

void time_contender(benchmark::State& state, const Workload* workload, const Contender* contender) {
  static std::map<std::string, TrialPoints> grids;
  static std::map<std::tuple<const Workload*, Peer*, bool>, double> tolerances;
  const TrialPoints& grid = grids.try_emplace(workload->study, *workload).first->second;
  // Threads, back ends and further outputs keep the tolerance of the plain sweep.
  double& rtol = tolerances[{workload, contender->peer, contender->is_safe}];
  if (rtol == 0) {
    const Contender plain{
        .peer = contender->peer, .stride = contender->stride, .is_safe = contender->is_safe};
    rtol = Trial(*workload, grid, plain).loosest_rtol();
  }
  const Trial trial(*workload, grid, *contender);

  Answers answers;
  for ([[maybe_unused]] auto turn : state) answers = trial.run(rtol);
  const double error = trial.error_of(answers);
  if (error > std::max(workload->error, 1e-10)) state.SkipWithError("the error is out of bounds");
  state.counters["error"] = error;
  state.counters["rtol"] = rtol;
  state.counters["per_point"] = {
      double(answers.size()),
      benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

std::vector<Contender> beside_ours(std::vector<Contender> others) {
  others.insert(others.end(), {{.name = "episweep"},
                               {.name = "episweep_default", .is_safe = true},
                               {.name = "episweep_two_threads", .threads = 2}});
  for (const lanes::Backend backend : lanes::available_backends()) {
    if (backend == lanes::available_backends().back()) continue;
    const std::string name(name_of(backend));
    others.push_back({.name = "episweep_" + name, .backend = name});
  }
  return others;
}

std::vector<Workload> workloads() {
  const Sweep::Settings more_outputs{"outputs.height=peak(I)", "outputs.when=peak_time(I)",
                                     "outputs.load=integral(I)"};
  return {
      {"pest", "pest", 1e-6, 1e-9, pest_fehlberg78, 7,
       beside_ours({{"odeint_dopri5", pest_dopri5},
                    {"odeint_cash_karp", pest_cash_karp},
                    {"odeint_fehlberg78", pest_fehlberg78},
                    {"cvode", pest_cvode, 17},
                    {"by_hand", pest_by_hand}})},
      {"pest_tight", "pest", 1e-10, 1e-13, pest_fehlberg78, 7,
       beside_ours({{"odeint_dopri5", pest_dopri5, 7}, {"odeint_fehlberg78", pest_fehlberg78}})},
      {"lorenz", "lorenz", 0, 0, lorenz_by_hand, 1, beside_ours({{"by_hand", lorenz_by_hand}})},
      {"sir", "sir", 1e-6, 1e-12, sir_dopri5, 127,
       beside_ours(
           {{"odeint_dopri5", sir_dopri5},
            {.name = "episweep_more_outputs", .settings = more_outputs},
            {.name = "episweep_default_more_outputs", .settings = more_outputs, .is_safe = true}})},
      {"seasonal", "seasonal", 1e-6, 1e-12, seasonal_fehlberg78, 29,
       beside_ours(
           {{"odeint_dopri5", seasonal_dopri5}, {"odeint_fehlberg78", seasonal_fehlberg78}})},
      {"groups", "groups", 1e-6, 1e-12, groups_fehlberg78, 29,
       beside_ours({{"odeint_dopri5", groups_dopri5},
                    {"odeint_by_rows", groups_by_rows},
                    {"odeint_fehlberg78", groups_fehlberg78}})},
      {"stiff", "stiff", 1e-6, 1e-12, stiff_cvode, 751, beside_ours({{"cvode", stiff_cvode}})},
  };
}

}  // namespace
}  // namespace episweep::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  const auto workloads = episweep::bench::workloads();
  for (const auto& workload : workloads) {
    for (const auto& contender : workload.contenders) {
      benchmark::RegisterBenchmark((workload.name + "/" + contender.name).c_str(),
                                   episweep::bench::time_contender, &workload, &contender)
          ->Repetitions(contender.backend == "interpreter" ? 1 : 7)
          ->UseRealTime()
          ->Unit(benchmark::kMillisecond);
    }
  }
  benchmark::RunSpecifiedBenchmarks();
}
