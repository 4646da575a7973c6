#include "engine/cli/check.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <future>

#include "engine/analysis/equations.hpp"
#include "engine/analysis/sweep_job.hpp"
#include "engine/api/state.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/fit/fit.hpp"
#include "engine/reproduction/reproduction.hpp"
#include "engine/run/threads.hpp"
#include "engine/store/amounts.hpp"

namespace episweep {
namespace {

void print_section(const std::string& heading, const std::vector<std::string>& lines) {
  if (lines.empty()) return;
  print_line(stdout, "");
  print_line(stdout, heading);
  for (const std::string& line : lines) print_line(stdout, "  " + line);
}

void print_points(const Layout& layout) {
  print_line(stdout, "");
  print_line(stdout, describe_count(layout.point_count(), "point"));
  std::vector<std::vector<std::string>> rows;
  for (const Axis& axis : layout.point_axes) {
    const std::string range =
        axis.labels.empty() ? fmt::format("{:g} to {:g}", axis.values.front(), axis.values.back())
                            : fmt::format("{}", fmt::join(axis.labels, ", "));
    rows.push_back({axis.name, describe_count(axis.size(), "value"), range});
  }
  print_table(stdout, rows);
}

std::vector<std::string> output_lines(const Plan& plan) {
  std::vector<std::string> lines;
  lines.reserve(plan.outputs.size());
  for (const Output& output : plan.outputs) lines.push_back(output.name + " = " + output.text);
  return lines;
}

// Solves tiles from all over the sweep for a moment, and scales up.
std::string estimate_time(const Job& job) {
  using Clock = std::chrono::steady_clock;
  using namespace std::chrono_literals;
  constexpr double golden_ratio = 0.6180339887498949;
  const std::size_t points = job.layout().point_count();
  const std::size_t count = std::min(points, 4 * job.grain());
  std::atomic<bool> stop = false;
  auto trial = std::async(std::launch::async, [&] {
    const auto solver = job.make_solver();
    const auto began = Clock::now();
    Tile tile;
    std::size_t solved = 0;
    for (double place = 0; solved < points && Clock::now() - began < 100ms; solved += count) {
      place = std::fmod(place + golden_ratio, 1);
      tile.reshape(job.layout(), static_cast<std::size_t>(place * double(points - count)), count);
      solver->solve(tile, stop);
    }
    return std::chrono::duration<double>(Clock::now() - began).count() / double(solved);
  });
  stop = trial.wait_for(3s) == std::future_status::timeout;
  const std::size_t threads = std::min(thread_count(0), points / job.grain() + 1);
  return fmt::format("{} {} on {}", stop ? "more than" : "about",
                     describe_duration(trial.get() * double(points) / double(threads)),
                     describe_count(threads, "thread"));
}

}  // namespace

int check_command(const CheckOptions& options) {
  const Sweep sweep = Sweep::load(options.study, options.settings);
  const Study& study = sweep.state().study();
  const Plan plan = make_plan(study);
  const Analysis analysis = analyse(plan);
  const auto job = make_sweep_job(plan, analysis);
  const FitPreview fit = study.fit ? check_fit(study) : FitPreview{};

  print_line(stdout, plan.title.empty() ? plan.name : plan.title);
  print_section("Equations", derived_equations(study));
  print_section("Notes", plan.notes);
  print_section(fit.heading, fit.lines);
  print_section("Reproduction number, at the first point", reproduction_report(plan));
  print_section("Outputs", output_lines(plan));
  print_points(job->layout());
  print_line(stdout, "");
  print_line(stdout, fmt::format("The result will take about {}, and {}.",
                                 describe_bytes(job->layout().file_size()), estimate_time(*job)));
  finish_output(stdout, "standard output");
  for (const auto* warnings : {&plan.warnings, &analysis.warnings, &fit.warnings}) {
    for (const Diagnostic& warning : *warnings) fmt::print(stderr, "{}\n", format_warning(warning));
  }
  return 0;
}

}  // namespace episweep
