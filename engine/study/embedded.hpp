// The files of sweeps/, as the build has put them into the program.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace episweep {

struct EmbeddedFile {
  std::string_view topic;
  std::string_view file_name;
  std::string_view bytes;
};

/// Sorted by path. Defined in a source that sweeps/CMakeLists.txt generates.
std::span<const EmbeddedFile> embedded_files();

std::vector<std::string> example_names();
/// With the data files that it names in a [files] table, so that a saved copy runs anywhere.
std::optional<std::string> example_text(std::string_view name);

}  // namespace episweep
