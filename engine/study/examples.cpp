#include "engine/study/examples.hpp"

#include <fmt/core.h>

#include <tuple>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "engine/study/embedded.hpp"
#include "engine/study/fields.hpp"
#include "engine/study/toml.hpp"

namespace episweep {
namespace {

constexpr std::string_view study_suffix = ".toml";

/// Empty for a file that is not a study.
std::string example_name(const EmbeddedFile& file) {
  if (!file.file_name.ends_with(study_suffix)) return "";
  return std::string(file.file_name.substr(0, file.file_name.size() - study_suffix.size()));
}

const EmbeddedFile* find_example(std::string_view name) {
  const auto files = embedded_files();
  const auto found = std::ranges::find(files, name, example_name);
  return name.empty() || found == files.end() ? nullptr : &*found;
}

std::string text_with_data(const EmbeddedFile& study) {
  Node files{.key = {"files"}, .name = "files"};
  for (const EmbeddedFile& file : embedded_files()) {
    const std::string name(file.file_name);
    if (file.topic == study.topic && study.bytes.find('"' + name + '"') != std::string_view::npos) {
      files.children.push_back(
          {.kind = Node::Kind::string, .key = {name}, .value = {std::string(file.bytes)}});
    }
  }
  return std::string(study.bytes) +
         (files.children.empty() ? "" : write_toml({.children = {files}}));
}

Example example_of(const EmbeddedFile& file) {
  const std::string name = example_name(file);
  const auto source = std::make_shared<const Source>(Source{name, std::string(file.bytes)});
  return {name, std::string(file.topic), optional_text(read_toml(source, source->text), "title"),
          text_with_data(file)};
}

}  // namespace

std::vector<std::string> example_names() {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : embedded_files()) names.push_back(example_name(file));
  std::erase(names, "");
  return names;
}

std::optional<std::string> example_text(std::string_view name) {
  const EmbeddedFile* file = find_example(name);
  return file == nullptr ? std::nullopt : std::optional(text_with_data(*file));
}

std::vector<Example> examples() {
  std::vector<Example> all;
  for (const EmbeddedFile& file : embedded_files()) {
    if (!example_name(file).empty()) all.push_back(example_of(file));
  }
  std::ranges::sort(all, {},
                    [](const Example& example) { return std::tie(example.topic, example.name); });
  return all;
}

Example example_named(std::string_view name) {
  if (const EmbeddedFile* file = find_example(name)) return example_of(*file);
  throw InputError(fmt::format("there is no built-in example `{}`", name),
                   spelling_hint(name, example_names()));
}

}  // namespace episweep
