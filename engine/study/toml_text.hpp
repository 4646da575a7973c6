// What a TOML parser does not tell or does not forgive, read from the text itself.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "engine/diagnostics/errors.hpp"
#include "engine/study/passage.hpp"

namespace episweep {

/// Puts plain quotes, minus signs and spaces for typeset ones outside strings, one character for
/// one, so that lines and columns stay the same. Throws InputError for an unclosed string or
/// bracket, and past the limits.
std::string plain_toml(const std::shared_ptr<const Source>& source, std::string_view text);

/// The key or string that is written at `offset` and reads as `text`.
Passage passage_at(const std::shared_ptr<const Source>& source, std::size_t offset,
                   std::string text);

}  // namespace episweep
