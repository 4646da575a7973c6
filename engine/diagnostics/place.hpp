#pragma once

#include <cstddef>
#include <memory>
#include <string>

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

}  // namespace episweep
