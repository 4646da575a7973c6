#include "engine/compare/compare.hpp"

#include <fmt/format.h>

#include "engine/api/state.hpp"
#include "engine/cli/commands.hpp"
#include "engine/cli/plot.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/compare/record.hpp"
#include "engine/fit/fit.hpp"
#include "engine/run/run.hpp"
#include "engine/store/amounts.hpp"
#include "engine/store/file.hpp"

namespace episweep {
namespace {

std::string per_point(const Measurement& measured) {
  const double microseconds = 1e6 * measured.seconds_per_point;
  return microseconds < 999 ? fmt::format("{:.3g} µs", microseconds)
                            : fmt::format("{:.3g} ms", microseconds / 1000);
}

void print_contestant(const Contestant& contestant) {
  const double order = contestant.order();
  print_line(stdout, contestant.name() +
                         (std::isnan(order) ? "" : fmt::format(", observed order {:.1f}", order)));
  std::vector<std::vector<std::string>> rows{{contestant.key(), "per point", "error"}};
  for (const Measurement& measured : contestant.measurements) {
    rows.push_back({fmt::format("{:g}", measured.setting), per_point(measured),
                    std::isinf(measured.error) ? "fails" : fmt::format("{:.1e}", measured.error)});
  }
  print_table(stdout, rows);
  print_line(stdout, "");
  std::fflush(stdout);
}

void print_fastest(const Comparison& comparison, double wanted) {
  const Contestant* winner = nullptr;
  Measurement best{.seconds_per_point = INFINITY};
  for (const Contestant& contestant : comparison.contestants) {
    for (const Measurement& measured : contestant.measurements) {
      if (measured.error > wanted || measured.seconds_per_point >= best.seconds_per_point) continue;
      winner = &contestant;
      best = measured;
    }
  }
  print_line(stdout,
             fmt::format("Errors are the worst on {}, against a solution at rtol {:g}.",
                         describe_count(comparison.points, "point"), comparison.reference_rtol));
  if (winner == nullptr) {
    return print_line(stdout, fmt::format("No setting reached an error of {:g}.", wanted));
  }
  print_line(stdout, fmt::format("The fastest within an error of {:g}, at {} a point:", wanted,
                                 per_point(best)));
  print_line(stdout, "  [solve]");
  if (winner->memory != MemoryForm::automatic) {
    print_line(stdout, fmt::format("  memory = \"{}\"", name_of(winner->memory)));
  }
  print_line(stdout, fmt::format("  method = \"{}\"", name_of(winner->method)));
  print_line(stdout, fmt::format("  {} = {:g}", winner->key(), best.setting));
}

}  // namespace

int compare_command(const CompareOptions& options) {
  const Sweep sweep = Sweep::load(options.study, options.settings);
  const Study& study = sweep.state().study();
  const Destination destination{options.file.empty() ? sweep.name() + ".compare.h5" : options.file,
                                options.force};
  checked_destination(destination.path, {{options.study}}, options.force);

  const Fitted fitted = study.fit ? fit_study(study) : Fitted{};
  const Plan plan = make_plan(study, {.estimates = fitted.estimates});
  for (const Diagnostic& warning : plan.warnings)
    fmt::print(stderr, "{}\n", format_warning(warning));
  const Comparison comparison = compare_solvers(plan, options.points, print_contestant);
  print_fastest(comparison, options.error);
  std::fflush(stdout);

  run_to_file(*record_of(comparison, plan), destination, {});
  print_line(stderr, "Wrote " + destination.path.string());
  const bool is_drawn =
      !options.plot || plot_command({("." / destination.path).string()}) == exit_done;
  return is_drawn ? exit_done : exit_unfinished;
}

}  // namespace episweep
