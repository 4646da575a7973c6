// Cuts expressions and equations into tokens, reading typeset symbols as their plain forms.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "engine/study/passage.hpp"

namespace episweep {

struct Token {
  /// The words `and or not for in after` are symbols.
  enum class Kind : std::uint8_t { number, name, label, symbol, line_end, end };

  Kind kind = Kind::end;
  std::string text;       // normalised
  std::size_t begin = 0;  // in the passage
  std::size_t end = 0;
  double number = 0;

  bool is(std::string_view symbol) const { return kind == Kind::symbol && text == symbol; }
};

/// Brackets are known to match. A line that an open bracket or a trailing operator continues has
/// no `line_end`, nor has an empty one. The last token is `end`. Throws InputError.
std::vector<Token> tokenise(const Passage& passage);

/// Whether an expression could refer to `text`.
bool is_name(std::string_view text);

}  // namespace episweep
