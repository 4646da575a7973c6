// The input is a study. A line `#set KEY=VALUE` in it also acts as that `--set`.
#include "engine/study/load.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace episweep {
namespace {

std::vector<std::string> settings_in(std::string_view input) {
  constexpr std::string_view mark = "\n#set ";
  std::vector<std::string> settings;
  for (auto at = input.find(mark); at != std::string_view::npos; at = input.find(mark)) {
    input.remove_prefix(at + mark.size());
    settings.emplace_back(input.substr(0, input.find('\n')));
  }
  return settings;
}

}  // namespace

void fuzz_study(std::string_view input) {
  // A folder that does not exist keeps every real file out of reach; [files] supplies the data.
  const std::filesystem::path nowhere = "/nonexistent";
  std::string resolved;
  parse_or_refuse([&] {
    const Study study = load_study_text(input, "study.toml", {settings_in(input), nowhere});
    for (const Diagnostic& warning : study.warnings) check_place(warning.place);
    resolved = study.resolved_text;
  });
  if (resolved.empty()) return;
  demand(load_study_text(resolved, "study.toml", {{}, nowhere}).resolved_text == resolved,
         "the resolved text resolves to itself");
}

}  // namespace episweep
