// The built-in studies: the files of sweeps/, embedded when the program is built.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace episweep {

struct Example {
  std::string name;
  std::string topic;
  std::string title;
  std::string text;
};

/// Sorted by topic, then by name.
std::vector<Example> examples();

/// Throws InputError, with the nearest name, if there is no such example.
Example example_named(std::string_view name);

}  // namespace episweep
