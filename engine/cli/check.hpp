#pragma once

#include <string>
#include <vector>

namespace episweep {

struct CheckOptions {
  std::string study;
  std::vector<std::string> settings;  // the arguments of `--set`
};

/// Returns the exit status. Throws InputError if the study is at fault.
int check_command(const CheckOptions& options);

}  // namespace episweep
