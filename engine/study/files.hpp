// Finds and reads the texts that a study is made of. All throw InputError.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/diagnostics/errors.hpp"
#include "engine/study/node.hpp"

namespace episweep {

class StudyFiles {
 public:
  StudyFiles(std::optional<std::filesystem::path> confine_to, std::vector<Diagnostic>& warnings)
      : confine_to_(std::move(confine_to)), warnings_(warnings) {}

  /// Each gives the document with all that it extends merged in.
  Node open(const std::string& path_or_example);
  Node open_text(std::string_view text, const std::string& file_name);

  /// The data file that a string of the document names.
  std::shared_ptr<const Source> data(const Node& reference);

  /// Adds every file that `data` has read, and points the references at those copies.
  void put_data_into(Node& root) const;

 private:
  /// Where the file names in a source lead.
  struct Origin {
    std::optional<std::filesystem::path> folder;  // none for a built-in example
    std::map<std::string, std::string> files;     // its [files]
  };

  Node open_named(const std::string& name, const Origin& origin, const Place& place);
  Node open_source(const std::string& name, std::string_view bytes,
                   std::optional<std::filesystem::path> folder);
  std::filesystem::path locate(const Origin& origin, const std::string& name,
                               const Place& place) const;
  std::shared_ptr<const Source> find_data(const std::string& name, const Place& place);
  void rename_references(Node& node) const;

  std::optional<std::filesystem::path> confine_to_;
  std::vector<Diagnostic>& warnings_;
  std::map<std::shared_ptr<const Source>, Origin> origins_;
  std::shared_ptr<const Source> study_;  // the first source opened
  std::vector<std::string> lineage_;     // from that study to the one being opened
  std::map<std::string, std::shared_ptr<const Source>> stored_;
  std::map<const Node*, std::string> stored_names_;
};

}  // namespace episweep
