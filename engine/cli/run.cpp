// The commands that write a result: `run` and `merge`.
#include "engine/run/run.hpp"

#include <fmt/core.h>

#include "engine/api/state.hpp"
#include "engine/cli/commands.hpp"
#include "engine/cli/findings.hpp"
#include "engine/cli/interruption.hpp"
#include "engine/cli/plot.hpp"
#include "engine/cli/progress_bar.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/run/cluster.hpp"
#include "engine/store/amounts.hpp"
#include "engine/store/file.hpp"
#include "engine/store/result_file.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

using Writer = std::function<Result(const RunOptions&)>;

std::string describe_work(const std::filesystem::path& path, const Progress& progress,
                          double seconds) {
  if (progress.total > 0 && progress.resumed == progress.total) {
    return fmt::format("{} is complete; no points were left to solve", path.string());
  }
  const std::string resumed = progress.resumed == 0 ? ""
                                                    : fmt::format(", after {} from before",
                                                                  describe_count(progress.resumed));
  return fmt::format("Wrote {} ({}): {} in {}{}", path.string(),
                     describe_bytes(static_cast<double>(file_size(path))),
                     describe_count(progress.total - progress.resumed, "point"),
                     describe_duration(seconds), resumed);
}

Result write_with_progress(const WritingOptions& options, const Writer& writer, Progress& latest) {
  const Interruption interruption;
  ProgressBar bar;
  RunOptions run = options.run;
  run.stop = interruption.token();
  run.on_progress = [&](const Progress& progress) {
    latest = progress;
    if (!options.quiet) bar.draw(progress);
  };
  return writer(run);
}

int write_and_report(const WritingOptions& options, const Writer& writer) {
  const auto start = std::chrono::steady_clock::now();
  Progress progress;
  const Result result = write_with_progress(options, writer, progress);
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  if (!options.quiet) {
    print_line(stderr, describe_work(options.destination.path, progress, taken.count()));
    print_accuracy(stdout, result);
  }
  if (options.run.verify && !is_verified(result)) {
    print_line(stderr,
               progress.resumed > 0
                   ? "warning: nothing was verified, since the work was begun without `--verify`"
                   : "warning: nothing was verified, since this study has no tighter solution");
  }
  return print_failures(stderr, result) ? exit_points_failed : exit_done;
}

/// Shards get names of their own, so that a job array needs no `-o`.
std::filesystem::path default_path(const Sweep& sweep, std::string shard) {
  if (const std::size_t slash = shard.find('/'); slash != std::string::npos) {
    return fmt::format("{}.{}.h5", sweep.name(), shard.replace(slash, 1, "-of-"));
  }
  return sweep.name() + ".h5";
}

int lead_run(const RunCommandOptions& options, Leader* leader) {
  if (options.plot && !options.writing.destination.shard.empty()) {
    throw InputError("a shard cannot be plotted", "drop `--plot`, and plot the merged result");
  }
  const Sweep sweep = Sweep::load(options.study, options.settings);
  WritingOptions writing = options.writing;
  Destination& destination = writing.destination;
  if (destination.path.empty()) destination.path = default_path(sweep, destination.shard);
  // Before a fit, which may take long. Only a result may replace the file it is run from.
  std::vector<std::filesystem::path> inputs;
  if (!has_hdf5_signature(options.study)) inputs.emplace_back(options.study);
  checked_destination(destination.path, inputs, destination.force || destination.resume);

  const Preview& preview = sweep.preview(writing.run.threads);
  for (const Message& warning : preview.warnings) print_line(stderr, warning.formatted);
  if (!writing.quiet) std::fputs(printable(preview.fit_report).c_str(), stdout);
  std::fflush(stdout);

  const int status = write_and_report(writing, [&](const RunOptions& run) {
    if (leader == nullptr) return sweep.run(destination, run);
    return run_to_file(sweep.state().job(), destination, run, leader);
  });
  if (options.plot && plot_command({("." / destination.path).string()}) != exit_done)
    return exit_unfinished;
  return status;
}

void assist_run(const RunCommandOptions& options, Ranks& ranks) {
  const Interruption interruption;
  RunOptions run = options.writing.run;
  run.stop = interruption.token();
  std::optional<Sweep> sweep;
  const auto get_job = [&]() -> const Job& {
    return sweep.emplace(Sweep::load(options.study, options.settings)).state().job(run.threads);
  };
  assist(ranks, get_job, options.writing.destination, run);
}

}  // namespace

int run_command(const RunCommandOptions& options) {
  Interruption::handle_signals();
  const std::unique_ptr<Ranks> ranks = join_ranks();
  if (!ranks) return lead_run(options, nullptr);
  if (ranks->rank() == 0) {
    Leader leader(*ranks, options.writing.destination);
    return lead_run(options, &leader);
  }
  assist_run(options, *ranks);
  return exit_done;
}

int merge_command(const MergeOptions& options) {
  Interruption::handle_signals();
  return write_and_report(options.writing, [&](const RunOptions& run) {
    return merge({options.parts.begin(), options.parts.end()}, options.writing.destination, run);
  });
}

}  // namespace episweep
