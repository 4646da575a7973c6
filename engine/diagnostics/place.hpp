#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace episweep {

/// A text that the user wrote: a study, a table of data, or one `--set` argument.
struct Source {
  std::string name;
  std::string text;  // UTF-8, with LF line ends
};

/// A stretch of a source, in bytes. A default one points nowhere.
struct Place {
  std::shared_ptr<const Source> source;
  std::size_t offset = 0;
  std::size_t length = 0;
};

/// The text as the user wrote it.
inline std::string_view text_at(const Place& place) {
  if (!place.source) return {};
  return std::string_view(place.source->text).substr(place.offset, place.length);
}

}  // namespace episweep
