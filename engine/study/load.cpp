#include "engine/study/load.hpp"

#include <fmt/core.h>

#include "engine/diagnostics/limits.hpp"
#include "engine/study/fields.hpp"
#include "engine/study/idle_values.hpp"
#include "engine/study/overlay.hpp"
#include "engine/study/schema.hpp"
#include "engine/study/sections.hpp"
#include "engine/study/toml.hpp"
#include "engine/text/decode.hpp"

namespace episweep {
namespace {

void read_sections(const Node& root, Reading& reading) {
  Study& study = reading.study;
  check_keys(root, keys_of(""));
  study.title = optional_text(root, "title");
  study.model = read_model(root);
  study.groups = read_groups(root.find("groups"));
  study.parameters = read_parameters(root.find("parameters"), reading);
  study.initial = read_initial(root.find("initial"), reading);
  if (const Node* table = root.find("disease_free")) {
    study.disease_free = read_settings(table, reading);
  }
  study.sweep = read_sweep(root.find("sweep"));
  study.scenarios = read_scenarios(root.find("scenarios"), reading);
  study.sample = read_sample(root.find("sample"), reading);
  study.solve = read_solve(root.find("solve"));
  study.outputs = read_outputs(root.find("outputs"));
  study.equilibria = read_equilibria(root.find("equilibria"));
  study.events = read_events(root.find("events"), reading);
  study.tables = read_tables(root.find("tables"), reading);
  study.fit = read_fit(root.find("fit"), reading);
  study.plot = read_plot(root.find("plot"));
}

void complete(Node root, const LoadOptions& options, Study& study, StudyFiles& files) {
  Reading reading{study, files};
  for (const std::string& setting : options.settings) {
    apply_setting(root, decode_text(setting_source, setting, study.warnings));
  }
  read_sections(root, reading);
  warn_of_idle_values(root, study);
  files.put_data_into(root);
  study.resolved_text = write_toml(root);
  if (study.resolved_text.size() > limits::file_bytes) {
    throw InputError(
        fmt::format("the study and its data come to more than {} MiB", limits::file_bytes >> 20U),
        "keep only the rows and columns that the study uses");
  }
}

}  // namespace

Study load_study(const std::string& path_or_example, const LoadOptions& options) {
  Study study{.name = std::filesystem::path(path_or_example).stem().string()};
  StudyFiles files(options.confine_to, study.warnings);
  complete(files.open(path_or_example), options, study, files);
  return study;
}

Study load_study_text(std::string_view text, const std::string& file_name,
                      const LoadOptions& options) {
  Study study{.name = std::filesystem::path(file_name).stem().string()};
  StudyFiles files(options.confine_to, study.warnings);
  complete(files.open_text(text, file_name), options, study, files);
  return study;
}

}  // namespace episweep
