// Numbers as spreadsheets and statistics programs write them.
#pragma once

#include <optional>
#include <string_view>

namespace episweep {

/// A finite number with `decimal` ('.' or ',') as its mark. The other mark, spaces or apostrophes
/// may separate thousands, but only where thousands fall.
std::optional<double> read_number(std::string_view text, char decimal);

/// With either mark.
bool looks_like_number(std::string_view text);

/// Empty, `NA`, `X` and the like.
bool is_missing(std::string_view text);

}  // namespace episweep
