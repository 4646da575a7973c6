// From the bytes of a file, however it was saved, to UTF-8 with LF line ends.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/diagnostics/errors.hpp"

namespace episweep {

/// Reads UTF-8, UTF-16 and UTF-32. Bytes that are none of these are read as Windows-1252, with a
/// warning, because a file does not say which code page it uses. Refuses what is not text.
std::shared_ptr<const Source> decode_text(std::string name, std::string_view bytes,
                                          std::vector<Diagnostic>& warnings);

}  // namespace episweep
