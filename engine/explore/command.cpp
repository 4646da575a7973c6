#include "engine/explore/command.hpp"

#include <fmt/core.h>

#include "engine/cli/commands.hpp"
#include "engine/cli/interruption.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/diagnostics/errors.hpp"
#include "engine/explore/server.hpp"

namespace episweep {

#ifdef EPISWEEP_EXPLORER

int explore_command(const ExploreOptions& options) {
  Interruption::handle_signals();
  const Interruption interruption;
  explore::Operations operations(options.source, interruption.token());
  const auto announce = [](const std::string& address) {
    fmt::print("{}\n", address);
    finish_output(stdout, "standard output");
    fmt::print(stderr, "Open this address in a browser. Ctrl-C stops the explorer.\n");
  };
  explore::serve(operations, options.port, announce, interruption.token());
  return exit_done;
}

#else

int explore_command(const ExploreOptions& /*options*/) {
  throw InputError("this episweep was built without the explorer",
                   "install libcpp-httplib-dev, nlohmann-json3-dev and libjs-chart.js, then build "
                   "it again");
}

#endif

}  // namespace episweep
