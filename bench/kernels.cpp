// How near each workload's step comes to this processor's peak rate of arithmetic.
#include <benchmark/benchmark.h>

#include "bench/peers/peers.hpp"
#include "engine/analysis/trajectory.hpp"
#include "engine/study/load.hpp"
#include "kernels/ode/integrator.hpp"

namespace episweep::bench {
namespace {

constexpr int repetitions = 25;
constexpr auto per_second = benchmark::Counter::kIsIterationInvariantRate;

void time_peak(benchmark::State& state) {
  double operations = 0;
  for ([[maybe_unused]] auto turn : state) operations = run_peak_arithmetic();
  state.counters["flops"] = {operations, per_second};
}

// Every lane steps at the study's first point. Once at the end, it makes steps of no length.
void time_step(benchmark::State& state, const std::string& study, const LoadOptions& options) {
  const Plan plan = make_plan(load_study(STUDIES + study + ".toml", options));
  const ode::Integrator integrator(trajectory_of(plan).problem);
  ode::Block block(integrator.builder, integrator.lane_count());
  ode::Lanes lanes;
  for (ode::Lane lane = 0; lane < block.points.size(); ++lane) {
    lanes.push_back(lane);
    for (std::size_t i = 0; i < integrator.inputs.size(); ++i) {
      block.at(integrator.inputs[i], lane) = plan.points.columns[i].at(1);
    }
  }
  for (const ode::Kernel* kernel : {&integrator.start, &integrator.freeze, &integrator.restart}) {
    block.run(*kernel, lanes);
  }
  for ([[maybe_unused]] auto turn : state) integrator.advance(block.frame.packs());
  state.counters["flops"] = {double(integrator.advance.flops() * lanes.size()), per_second};
  state.counters["per_step"] = {double(lanes.size()), per_second | benchmark::Counter::kInvert};
}

void register_all() {
  benchmark::RegisterBenchmark("peak", time_peak)->Repetitions(repetitions);
  const auto add = [](const std::string& study, const std::string& method, bool is_safe) {
    LoadOptions options{{"solve.method=" + method}};
    if (!is_safe) options.settings.emplace_back("solve.atol=1e-9");
    const std::string name = study + "/" + method + (is_safe ? "/default" : "");
    benchmark::RegisterBenchmark(name.c_str(), time_step, study, options)->Repetitions(repetitions);
  };
  for (const bool is_safe : {false, true}) {
    for (const char* study : {"pest", "sir", "seasonal", "groups"}) add(study, "tsit5", is_safe);
    add("pest", "vern7", is_safe);
    add("stiff", "rosenbrock", is_safe);
  }
  add("lorenz", "rk4", true);
}

}  // namespace
}  // namespace episweep::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  episweep::bench::register_all();
  benchmark::RunSpecifiedBenchmarks();
}
