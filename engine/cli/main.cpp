// The command line's grammar. This is the only file that includes CLI11.
#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <csignal>

#include "engine/api/errors.hpp"
#include "engine/cli/check.hpp"
#include "engine/cli/commands.hpp"
#include "engine/cli/plot.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "engine/explore/command.hpp"

namespace episweep {
namespace {

constexpr const char* overview = R"(Start with:
  episweep examples
  episweep run EXAMPLE --plot
`episweep COMMAND --help` describes a command.

Exit status:
  0  done
  1  could not finish: a full disk, an interruption
  2  bad input; nothing was written
  3  done and written, but some points failed)";

/// Adds a command whose `options` are filled in and then given to `action`.
template <class Options>
std::pair<CLI::App*, Options*> add_command(CLI::App& program, int& status, const char* name,
                                           const char* description, int (*action)(const Options&)) {
  const auto options = std::make_shared<Options>();
  CLI::App* command = program.add_subcommand(name, description);
  command->footer("")->callback([=, &status] { status = action(*options); });
  return {command, options.get()};
}

void add_study(CLI::App& command, std::string& study, std::vector<std::string>& settings) {
  command.add_option("STUDY", study, "A study file, a built-in example, or a result to run again")
      ->type_name("")
      ->required();
  command.add_option("--set", settings, "Change a parameter or a dotted key; may be repeated")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false)
      ->option_text("KEY=VALUE");
}

void add_result(CLI::App& command, std::string& result, std::vector<std::string>& at) {
  command.add_option("RESULT", result, "A file that `episweep run` wrote")
      ->type_name("")
      ->required();
  command
      .add_option("--at", at, "Hold an axis at a label or at its nearest value; may be repeated")
      ->allow_extra_args(false)
      ->option_text("AXIS=VALUE");
}

CLI::Option* add_writing(CLI::App& command, WritingOptions& options, const char* file_help) {
  Destination& destination = options.destination;
  CLI::Option* file = command.add_option_function<std::string>(
      "-o,--output", [&](const std::string& path) { destination.path = path; }, file_help);
  command.add_flag("--force", destination.force, "Replace an existing result");
  command.add_flag("--resume", destination.resume,
                   "Carry on from unfinished work, if there is any");
  command.add_flag("-q,--quiet", options.quiet, "Print only warnings, failures and errors");
  return file->option_text("FILE");
}

void add_run(CLI::App& program, int& status) {
  const auto [command, options] = add_command(
      program, status, "run", "Solve a study at every point, to an HDF5 file", run_command);
  WritingOptions& writing = options->writing;
  add_study(*command, options->study, options->settings);
  add_writing(*command, writing, "The result file; by default the study's name with .h5");
  command->add_option("--threads", writing.run.threads, "By default, one on each core")
      ->check(CLI::Range(1, 1024))
      ->option_text("N");
  command->add_flag("--plot", options->plot, "Also draw the result, as `episweep plot` does");
  command->add_flag("--verify", writing.run.verify,
                    "Measure each output's error against a far tighter solution");
  command
      ->add_option("--shard", writing.destination.shard,
                   "Solve only part K of N, for `episweep merge`")
      ->option_text("K/N");
  command->footer(R"(Examples:
  episweep run study.toml --plot
  episweep run study.toml --set gamma=0.2 --set sweep.beta.count=64 -o coarse.h5
  mpirun -n 4 --bind-to none episweep run study.toml --resume)");
}

void add_check(CLI::App& program, int& status) {
  const auto [command, options] =
      add_command(program, status, "check", "Validate a study; print its equations, size and cost",
                  check_command);
  add_study(*command, options->study, options->settings);
}

void add_show(CLI::App& program, int& status) {
  const auto [command, options] = add_command(
      program, status, "show", "Summarise a result, with a heatmap in the terminal", show_command);
  add_result(*command, options->result, options->at);
  command->add_option("OUTPUT", options->output, "The output to draw; by default the first")
      ->type_name("");
  command->footer("Examples:\n  episweep show study.h5 peak --at scenario=vaccine");
}

void add_export(CLI::App& program, int& status) {
  const auto [command, options] =
      add_command(program, status, "export", "Write a result as tidy CSV", export_command);
  add_result(*command, options->result, options->at);
  command->add_option("OUTPUT", options->outputs, "The outputs to write; by default all")
      ->type_name("");
  command->add_option("-o,--output", options->file, "Write here instead of to standard output")
      ->option_text("FILE");
  command->add_flag("--force", options->force, "Replace an existing file");
  command->footer("Examples:\n  episweep export study.h5 peak --at gamma=0.2 -o peaks.csv");
}

void add_merge(CLI::App& program, int& status) {
  const auto [command, options] =
      add_command(program, status, "merge", "Join the shards of a sweep", merge_command);
  command->add_option("PART", options->parts, "Every file that `run --shard` wrote, in any order")
      ->type_name("")
      ->required();
  add_writing(*command, options->writing, "The result file")->required();
  command->footer("Examples:\n  episweep merge part-*.h5 -o study.h5");
}

void add_compare(CLI::App& program, int& status) {
  const auto [command, options] = add_command(
      program, status, "compare", "Measure time against error for every solver", compare_command);
  add_study(*command, options->study, options->settings);
  command->add_option("-o,--output", options->file, "By default the study's name with .compare.h5")
      ->option_text("FILE");
  command->add_flag("--force", options->force, "Replace an existing file");
  command->add_option("--error", options->error, "Name the fastest setting within this; 1e-6")
      ->check(CLI::PositiveNumber)
      ->option_text("E");
  command->add_option("--points", options->points, "How many of the study's points to solve; 256")
      ->check(CLI::Range(2, 100000))
      ->option_text("N");
  command->add_flag("--plot", options->plot, "Also draw the work-precision diagram");
  command->footer("Examples:\n  episweep compare study.toml --error 1e-4 --plot");
}

void add_examples(CLI::App& program, int& status) {
  const auto [command, name] = add_command(
      program, status, "examples", "List the built-in studies, or print one", examples_command);
  command->add_option("NAME", *name, "The study to print")->type_name("");
  command->footer("Examples:\n  episweep examples NAME > mine.toml");
}

void add_explore(CLI::App& program, int& status) {
  const auto [command, options] = add_command(
      program, status, "explore", "Serve an interactive page on this machine", explore_command);
  command->add_option("STUDY", options->source, "A study file, a built-in example, or a result")
      ->type_name("");
  command->add_option("--port", options->port, "By default, any that is free")
      ->check(CLI::Range(1, 65535))
      ->option_text("N");
  command->footer("Examples:\n  episweep explore study.toml\n  episweep explore study.h5");
}

void refuse_unknown_command(const CLI::App& program, const std::string& word) {
  std::vector<std::string> known;
  for (const CLI::App* command : program.get_subcommands({})) known.push_back(command->get_name());
  if (word.starts_with('-') || std::ranges::find(known, word) != known.end()) return;
  throw InputError(fmt::format("there is no command `{}`", word),
                   word.ends_with(".toml") ? fmt::format("did you mean `episweep run {}`?", word)
                                           : spelling_hint(word, known));
}

[[noreturn]] void refuse_arguments(const CLI::App& program, const CLI::ParseError& error) {
  const CLI::App& command =
      program.get_subcommands().empty() ? program : *program.get_subcommands()[0];
  std::vector<std::string> known;
  for (const CLI::Option* option : command.get_options()) known.push_back(option->get_name());
  for (const std::string& word : command.remaining()) {
    if (!word.starts_with("--")) continue;
    throw InputError(fmt::format("there is no option `{}`", word), spelling_hint(word, known));
  }
  throw InputError(error.what(), fmt::format("see `episweep {}--help`",
                                             &command == &program ? "" : command.get_name() + " "));
}

int dispatch(std::vector<std::string> words) {
  // The plotting package reads its own arguments.
  if (words[0] == "plot") return plot_command({words.begin() + 1, words.end()});

  int status = exit_done;
  CLI::App program("Sweeps epidemic models over parameter grids.", "episweep");
  program.set_version_flag("--version", fmt::format("episweep {}", version()), "Print the version");
  program.set_help_flag("-h,--help", "Print this help");
  program.require_subcommand(1)->footer(overview)->group("Commands");
  program.get_formatter()->label("SUBCOMMAND", "COMMAND");
  program.get_formatter()->label("REQUIRED", "");
  program.get_formatter()->label("Positionals", "Arguments");
  program.get_formatter()->column_width(22);
  add_run(program, status);
  add_check(program, status);
  add_show(program, status);
  program.add_subcommand("plot", "Draw a result as PNG, PDF or SVG");
  add_export(program, status);
  add_merge(program, status);
  add_compare(program, status);
  add_examples(program, status);
  add_explore(program, status);

  refuse_unknown_command(program, words[0]);
  try {
    std::ranges::reverse(words);  // CLI11 takes them from the back
    program.parse(words);
  } catch (const CLI::Success& request) {
    program.exit(request);
  } catch (const CLI::ParseError& error) {
    refuse_arguments(program, error);
  }
  return status;
}

int run_program(std::vector<std::string> words) try {
  if (words.empty() || words[0] == "help") {
    words = words.size() > 1 ? std::vector<std::string>{words[1], "--help"}
                             : std::vector<std::string>{"--help"};
  }
  const int status = dispatch(std::move(words));
  finish_output(stdout, "standard output");
  return status;
} catch (...) {
  rethrow_as_error();
}

}  // namespace
}  // namespace episweep

int main(int count, char** words) {
  using namespace episweep;
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then an error like a full disk
  try {
    return run_program({words + 1, words + count});
  } catch (const Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return error.kind() == Error::Kind::bad_input ? exit_bad_input : exit_unfinished;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "internal error: %s\n", error.what());
    return exit_unfinished;
  }
}
