#include "engine/cli/plot.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <sstream>

#include "engine/diagnostics/errors.hpp"

namespace episweep {
namespace {

// `python -c` looks for modules in the current folder first, where a user's `random.py` would
// shadow the real one. Both scripts drop that entry before they import anything.
constexpr const char* python_preamble = "import sys; sys.path = [p for p in sys.path if p]; ";
constexpr const char* python_probe =
    "import h5py, matplotlib; "
    "sys.exit(sys.version_info < (3, 10) or matplotlib.__version_info__ < (3, 6))";
constexpr const char* python_launcher =
    "sys.path.insert(0, sys.argv[1]); "
    "from episweep.plot_command import main; sys.exit(main(sys.argv[2:]))";

enum class PythonOutput { shown, hidden };

/// The script's exit status; nothing if it could not start, or was killed.
std::optional<int> run_python(const std::string& python, const char* script,
                              std::vector<std::string> words, PythonOutput output) {
  words.insert(words.begin(), {python, "-c", std::string(python_preamble) + script});
  std::vector<char*> pointers(words.size() + 1, nullptr);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  if (output == PythonOutput::hidden) {
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  }
  std::fflush(nullptr);
  pid_t child = 0;
  const int error = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return std::nullopt;

  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return std::nullopt;
  }
  return WIFEXITED(status) ? std::optional(WEXITSTATUS(status)) : std::nullopt;
}

bool can_plot(const std::string& python) {
  return run_python(python, python_probe, {}, PythonOutput::hidden) == 0;
}

std::vector<std::string> python_candidates() {
  std::vector<std::string> candidates;
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (folder.starts_with('/')) candidates.push_back(folder + "/python3");
  }
  candidates.emplace_back("/usr/bin/python3");
  return candidates;
}

std::string find_python() {
  const std::string needs = "Python 3.10 or later with h5py and matplotlib 3.6 or later";
  const char* chosen = std::getenv("EPISWEEP_PYTHON");
  if (chosen != nullptr && *chosen != '\0') {
    if (can_plot(chosen)) return chosen;
    throw RunError("plots need " + needs + ", which EPISWEEP_PYTHON (" + chosen +
                   ") is not.\nInstall them for it, or unset EPISWEEP_PYTHON.");
  }
  for (const std::string& python : python_candidates()) {
    if (can_plot(python)) return python;
  }
  throw RunError("plots need " + needs +
                 ", and none was found.\n"
                 "Run `sudo apt install python3-h5py python3-matplotlib` or "
                 "`pip install h5py matplotlib`, or set EPISWEEP_PYTHON to an interpreter.");
}

/// The folder that holds the package, in a build tree or an installed one.
std::string find_python_package() {
  const auto here = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  const auto installed = here.parent_path() / "share/episweep/python";
  for (const auto& folder : {here / "python", installed}) {
    std::error_code unreadable;
    if (exists(folder / "episweep/plot_command.py", unreadable)) return folder.string();
  }
  throw RunError("the plotting package is not in " + installed.string() +
                 ".\nInstall episweep with `cmake --install`: the program alone cannot plot.");
}

}  // namespace

int plot_command(const std::vector<std::string>& arguments) {
  std::vector<std::string> words{find_python_package()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  const auto status = run_python(find_python(), python_launcher, words, PythonOutput::shown);
  if (!status) throw RunError("plotting was stopped before it finished");
  return *status;
}

}  // namespace episweep
