#include "engine/study/files.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "engine/diagnostics/limits.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "engine/study/embedded.hpp"
#include "engine/study/fields.hpp"
#include "engine/study/overlay.hpp"
#include "engine/study/toml.hpp"
#include "engine/text/decode.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

fs::file_status status_of(const fs::path& path) {
  std::error_code ignored;
  return fs::status(path, ignored);
}

/// The real path, as far as it exists; empty if it cannot be followed.
fs::path resolved(const fs::path& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(path.empty() ? "." : path, ignored), ignored);
}

bool lies_in(const fs::path& path, const fs::path& folder) {
  const fs::path inner = resolved(path).lexically_relative(resolved(folder));
  return !inner.empty() && *inner.begin() != "..";
}

std::vector<std::string> names_beside(const fs::path& path) {
  constexpr std::size_t most_names = 10'000;
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry(resolved(path.parent_path()), error), end;
       !error && entry != end && names.size() < most_names; entry.increment(error)) {
    names.push_back(entry->path().filename().string());
  }
  std::ranges::sort(names);
  return names;
}

void check_size(std::size_t size, const std::string& name, const Place& place) {
  if (size <= limits::file_bytes) return;
  throw InputError(place,
                   fmt::format("`{}` is larger than {} MiB", name, limits::file_bytes >> 20U),
                   "keep only the rows and columns that the study uses");
}

std::string read_bytes(const fs::path& path, const Place& place) {
  std::error_code has_no_size;
  const auto size = fs::file_size(path, has_no_size);
  if (!has_no_size) check_size(size, path.string(), place);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  std::string bytes;
  std::array<char, 1U << 14U> block{};
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
    bytes.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
    check_size(bytes.size(), path.string(), place);
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw InputError(
        place,
        fmt::format("cannot read `{}`: {}", path.string(), std::generic_category().message(errno)),
        "check the file's permissions");
  }
  return bytes;
}

[[noreturn]] void refuse_study_name(const std::string& name, const fs::path& path,
                                    const Place& place) {
  std::vector<std::string> known = path.empty() ? std::vector<std::string>{} : names_beside(path);
  std::erase_if(known, [](const std::string& file) { return !file.ends_with(".toml"); });
  auto nearest = nearest_name(fs::path(name).filename().replace_extension(".toml").string(), known);
  if (!nearest) nearest = nearest_name(fs::path(name).stem().string(), example_names());
  throw InputError(place, fmt::format("`{}` is neither a file nor a built-in example", name),
                   nearest ? fmt::format("did you mean `{}`?", *nearest)
                           : "check the path; `episweep examples` lists the built-in ones");
}

Node string_entry(const std::string& key, const std::string& text) {
  return {.kind = Node::Kind::string, .key = {key}, .name = key, .value = {text}};
}

}  // namespace

Node StudyFiles::open(const std::string& path_or_example) {
  return open_named(path_or_example, {confine_to_.value_or("")}, {});
}

Node StudyFiles::open_text(std::string_view text, const std::string& file_name) {
  check_size(text.size(), file_name, {});
  return open_source(file_name, text, confine_to_.value_or(fs::path(file_name).parent_path()));
}

Node StudyFiles::open_named(const std::string& name, const Origin& origin, const Place& place) {
  const fs::path path = origin.folder ? locate(origin, name, place) : "";
  // Only the user's own command may name a pipe: one named in a study could block for ever.
  const bool is_file = fs::is_regular_file(status_of(path)) ||
                       (!place.source && !confine_to_ && fs::is_fifo(status_of(path)));
  const auto example = is_file ? std::nullopt : example_text(name);
  if (!is_file && !example) refuse_study_name(name, path, place);

  const std::string identity = is_file ? resolved(path).string() : name;
  if (std::ranges::find(lineage_, identity) != lineage_.end()) {
    throw InputError(place, fmt::format("`{}` ends up extending itself", name),
                     "remove one `extends` from the circle");
  }
  if (lineage_.size() > limits::extends_depth) {
    throw InputError(place,
                     fmt::format("`extends` goes more than {} studies deep", limits::extends_depth),
                     "join some of them");
  }
  lineage_.push_back(identity);
  if (example) return open_source(name, *example, std::nullopt);
  return open_source(path.string(), read_bytes(path, place), path.parent_path());
}

Node StudyFiles::open_source(const std::string& name, std::string_view bytes,
                             std::optional<fs::path> folder) {
  const auto source = decode_text(name, bytes, warnings_);
  if (!study_) study_ = source;
  Node document = read_toml(source, source->text);
  Origin& origin = origins_[source] = {std::move(folder)};
  for (const Node& file : entries_of(document.find("files"))) {
    origin.files[file.key.text] = string_of(file).text;
  }
  document.erase("files");

  const Node* extends = document.find("extends");
  if (extends == nullptr) return document;
  Node base = open_named(string_of(*extends).text, origin, extends->place());
  document.erase("extends");
  overlay(base, std::move(document));
  return base;
}

fs::path StudyFiles::locate(const Origin& origin, const std::string& name,
                            const Place& place) const {
  const fs::path folder = origin.folder.value_or("");
  fs::path path = folder / name;
  if (!fs::exists(status_of(path))) {
    std::string with_slashes = name;  // of a study written on Windows
    std::ranges::replace(with_slashes, '\\', '/');
    path = folder / with_slashes;
  }
  if (printable(name) != name && is_valid_utf8(name)) {
    throw InputError(place, "this file name holds a control character",
                     "write `/` between folders");
  }
  // What does not exist is not followed to its end, so its `..` could still lead anywhere.
  const bool is_traceable =
      fs::exists(status_of(path)) || fs::path(name).lexically_normal() == name;
  if (confine_to_ && !(is_traceable && lies_in(path, *confine_to_))) {
    throw InputError(place, fmt::format("`{}` is not a file in the study's folder", name),
                     "only files in that folder can be read here: copy it there");
  }
  return path;
}

std::shared_ptr<const Source> StudyFiles::find_data(const std::string& name, const Place& place) {
  const auto known = origins_.find(place.source);
  const bool is_setting = known == origins_.end();
  // A name given with `--set` is first tried as the shell would read it.
  const bool is_here = is_setting && !confine_to_ && fs::exists(status_of(name));
  const Origin working_folder{fs::path()};
  const Origin& origin = is_here ? working_folder : origins_.at(is_setting ? study_ : place.source);
  if (const auto inside = origin.files.find(name); inside != origin.files.end()) {
    return decode_text(name, inside->second, warnings_);
  }
  const fs::path path = origin.folder ? locate(origin, name, place) : "";
  if (!fs::is_regular_file(status_of(path))) {
    const auto nearest = nearest_name(
        path.filename().string(), path.empty() ? std::vector<std::string>{} : names_beside(path));
    throw InputError(place,
                     fmt::format("there is no file `{}`", path.empty() ? name : path.string()),
                     nearest && *nearest != path.filename()
                         ? fmt::format("did you mean `{}`?", *nearest)
                         : "a path starts from the folder of the study that gives it");
  }
  return decode_text(path.string(), read_bytes(path, place), warnings_);
}

std::shared_ptr<const Source> StudyFiles::data(const Node& reference) {
  auto source = find_data(string_of(reference).text, reference.place());
  // Folders are dropped, so that a study is the same wherever its files lie.
  const std::string file_name =
      normalise_name(printable(fs::path(source->name).filename().string()));
  std::string name = file_name;
  for (int copy = 2; stored_.try_emplace(name, source).first->second->text != source->text;
       ++copy) {
    name = fmt::format("{}-{}", copy, file_name);
  }
  stored_names_[&reference] = name;
  return source;
}

void StudyFiles::rename_references(Node& node) const {
  if (const auto name = stored_names_.find(&node); name != stored_names_.end()) {
    node.value.text = name->second;
  }
  for (Node& child : node.children) rename_references(child);
}

void StudyFiles::put_data_into(Node& root) const {
  if (stored_.empty()) return;
  rename_references(root);
  Node& files = root.children.emplace_back(Node{.key = {"files"}, .name = "files"});
  for (const auto& [name, source] : stored_) {
    files.children.push_back(string_entry(name, source->text));
  }
}

}  // namespace episweep
