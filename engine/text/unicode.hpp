// The little that the engine needs to know about Unicode. All text is UTF-8.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace episweep {

inline constexpr char32_t replacement_character = 0xFFFD;

struct Character {
  char32_t code = 0;
  std::size_t size = 0;  // in bytes
};

/// A stray byte gives the replacement character with size 1; the end of the text gives size 0.
Character character_at(std::string_view text, std::size_t offset);
std::string to_utf8(char32_t code);
bool is_valid_utf8(std::string_view text);

constexpr bool starts_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U;
}
constexpr bool is_digit(char32_t code) {
  return code >= '0' && code <= '9';
}
bool is_letter(char32_t code);
bool is_combining_mark(char32_t code);
/// Spaces of every width, tabs and invisible formatting marks, but no line ends.
bool is_blank(char32_t code);
/// The hyphen, the minus sign, and the dashes that word processors make of them.
bool is_minus(char32_t code);
/// Straight or curly.
bool is_double_quote(char32_t code);
bool is_single_quote(char32_t code);

/// How many columns the text takes in a terminal.
std::size_t display_width(std::string_view text);
/// Replaces control characters other than tabs and line ends, which a terminal would obey.
std::string printable(std::string_view text);
std::string_view trim(std::string_view text);

/// One spelling for names that look alike: `µ` and `μ`, `R₀` and `R0`, composed letters or not.
std::string normalise_name(std::string_view name);
/// Composes letters and leaves the rest, since a label such as `≥ 65 m²` is shown as written.
std::string normalise_label(std::string_view label);
/// For comparing without regard to letter case, or to the kind and number of spaces and dashes.
std::string fold_case(std::string_view text);

}  // namespace episweep
