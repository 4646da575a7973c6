// From a file, a built-in example or text in memory to a Study. All throw InputError.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/study/examples.hpp"
#include "engine/study/study.hpp"

namespace episweep {

struct LoadOptions {
  /// The arguments of `--set`, each `KEY=VALUE`, applied in order.
  std::vector<std::string> settings;
  /// If given, `extends` and data files must lie in this folder, once links are followed.
  std::optional<std::filesystem::path> confine_to;
};

/// A file of that name comes before an example.
Study load_study(const std::string& path_or_example, const LoadOptions& options = {});

/// `file_name` names the text in messages and gives the study its name. Other files are looked
/// for beside it, or in `confine_to` if that is given.
Study load_study_text(std::string_view text, const std::string& file_name,
                      const LoadOptions& options = {});

}  // namespace episweep
