#include "engine/explore/subject.hpp"

#include <fmt/core.h>

#include <fstream>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/limits.hpp"
#include "engine/store/result_file.hpp"
#include "engine/study/examples.hpp"
#include "engine/text/decode.hpp"

namespace episweep::explore {
namespace {

// Not a folder, so no file lies in it.
constexpr const char* nowhere = "/dev/null";

std::string read_text(const std::filesystem::path& file) {
  std::string bytes(std::min<std::uintmax_t>(file_size(file), limits::file_bytes), '\0');
  if (!std::ifstream(file).read(bytes.data(), std::ssize(bytes))) {
    throw InputError(fmt::format("cannot read `{}`", file.string()), "check its permissions");
  }
  std::vector<Diagnostic> warnings;
  return decode_text(file.string(), bytes, warnings)->text;
}

}  // namespace

Subject::Subject(const std::string& source) : name_(std::filesystem::path(source).filename()) {
  if (source.empty()) return;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(source, ignored)) {
    Sweep::load(source);  // for its message, if this is no example either
  } else {
    file_ = std::filesystem::absolute(source);
    if (has_hdf5_signature(source)) result_ = Result::open(source);
  }
  if (result_ && result_->attributes().contains("shard")) {
    throw InputError(fmt::format("`{}` is only one shard of a sweep", source),
                     "join the shards with `episweep merge` first");
  }
  text();
}

std::string Subject::text() const {
  if (name_.empty()) return "";
  if (file_.empty()) return example_named(name_).text;
  return result_ ? Sweep::load(file_).text() : read_text(file_);
}

Sweep Subject::parse(const std::string& text, const Sweep::Settings& settings) const try {
  return Sweep::parse(text, settings, page_text_name,
                      is_study_file() ? file_.parent_path() : nowhere);
} catch (const Error& error) {
  Message message = error.message();
  if (!message.text.starts_with(fmt::format("there is no file `{}/", nowhere))) throw;
  message.text = "this study has no folder to read files from";
  message.cure = "save it beside its data, and open it with `episweep explore FILE`";
  throw Error(error.kind(), message);
}

}  // namespace episweep::explore
