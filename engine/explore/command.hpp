#pragma once

#include <string>

namespace episweep {

struct ExploreOptions {
  std::string source;  // a study file, a built-in example, a result, or nothing
  int port = 0;        // 0 for any that is free
};

/// Serves the page until the program is interrupted.
int explore_command(const ExploreOptions& options);

}  // namespace episweep
