#include "engine/study/examples.hpp"

#include "engine/cli/commands.hpp"
#include "engine/cli/terminal.hpp"

namespace episweep {

int examples_command(const std::string& name) {
  if (!name.empty()) {
    std::fputs(example_named(name).text.c_str(), stdout);
    return exit_done;
  }
  std::vector<std::vector<std::string>> rows;
  for (const Example& each : examples()) rows.push_back({each.name, each.topic, each.title});
  print_table(stdout, rows, "");
  return exit_done;
}

}  // namespace episweep
