#pragma once

#include "engine/episweep.hpp"

namespace episweep::explore {

/// What the command line named: a study file, a built-in example, a result, or nothing.
class Subject {
 public:
  /// Throws if there is no such thing. A study with a fault is accepted, to be mended on the page.
  explicit Subject(const std::string& source);

  /// The file's name without its folder, or the example's; empty if nothing was named.
  const std::string& name() const { return name_; }
  /// A study file is read anew each time, so that reloading the page shows what an editor saved.
  std::string text() const;
  const std::optional<Result>& result() const { return result_; }
  const std::filesystem::path& file() const { return file_; }

  /// Reads a study that the page sent. It can use the files in the study file's folder, and no
  /// files at all if the command line named no study file.
  Sweep parse(const std::string& text, const Sweep::Settings& settings) const;

  /// What messages call the text that the page sent.
  static constexpr const char* page_text_name = "study";

 private:
  bool is_study_file() const { return !file_.empty() && !result_; }

  std::string name_;
  std::filesystem::path file_;
  std::optional<Result> result_;
};

}  // namespace episweep::explore
