#include "engine/text/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>

namespace episweep {
namespace {

const utf8proc_uint8_t* as_bytes(const char* text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text);
}

utf8proc_category_t category_of(char32_t code) {
  return utf8proc_category(static_cast<utf8proc_int32_t>(code));
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; });
}

std::string compose(std::string_view text, int options) {
  // Reordering a run of combining marks takes quadratic time, and no real name is this long.
  constexpr std::size_t longest_composed = 1000;
  if (is_ascii(text) || text.size() > longest_composed) return std::string(text);
  utf8proc_uint8_t* mapped = nullptr;
  const auto size =
      utf8proc_map(as_bytes(text.data()), static_cast<utf8proc_ssize_t>(text.size()), &mapped,
                   static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE | options));
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(mapped, std::free);
  if (size < 0) return std::string(text);
  return {reinterpret_cast<const char*>(mapped), static_cast<std::size_t>(size)};
}

}  // namespace

Character character_at(std::string_view text, std::size_t offset) {
  if (offset >= text.size()) return {};
  const auto first = static_cast<unsigned char>(text[offset]);
  if (first < 0x80) return {first, 1};
  utf8proc_int32_t code = 0;
  const auto size = utf8proc_iterate(as_bytes(&text[offset]),
                                     static_cast<utf8proc_ssize_t>(text.size() - offset), &code);
  if (size <= 0) return {replacement_character, 1};
  return {static_cast<char32_t>(code), static_cast<std::size_t>(size)};
}

std::string to_utf8(char32_t code) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto size = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code), bytes.data());
  return {bytes.begin(), bytes.begin() + size};
}

bool is_valid_utf8(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const Character character = character_at(text, at);
    if (character.code == replacement_character && character.size == 1) return false;
    at += character.size;
  }
  return true;
}

bool is_letter(char32_t code) {
  const auto category = category_of(code);
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO;
}

bool is_combining_mark(char32_t code) {
  const auto category = category_of(code);
  return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_MC;
}

bool is_blank(char32_t code) {
  const auto category = category_of(code);
  return code == '\t' || category == UTF8PROC_CATEGORY_ZS || category == UTF8PROC_CATEGORY_CF;
}

bool is_minus(char32_t code) {
  return code == '-' || code == U'−' || (code >= U'‐' && code <= U'—');
}

bool is_double_quote(char32_t code) {
  return code == '"' || code == U'“' || code == U'”' || code == U'„';
}

bool is_single_quote(char32_t code) {
  return code == '\'' || code == U'‘' || code == U'’';
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for (std::size_t at = 0; at < text.size();) {
    const Character character = character_at(text, at);
    width += utf8proc_charwidth(static_cast<utf8proc_int32_t>(character.code));
    at += character.size;
  }
  return width;
}

std::string printable(std::string_view text) {
  std::string shown;
  for (std::size_t at = 0; at < text.size();) {
    const auto [code, size] = character_at(text, at);
    const bool is_control =
        category_of(code) == UTF8PROC_CATEGORY_CC && code != '\t' && code != '\n';
    shown += to_utf8(is_control ? replacement_character : code);
    at += size;
  }
  return shown;
}

std::string_view trim(std::string_view text) {
  const auto is_space = [](char32_t code) { return is_blank(code) || code == '\n'; };
  while (is_space(character_at(text, 0).code)) text.remove_prefix(character_at(text, 0).size);
  while (!text.empty()) {
    std::size_t last = text.size() - 1;
    while (last > 0 && !starts_character(text[last])) --last;
    const auto [code, size] = character_at(text, last);
    if (!is_space(code) || last + size < text.size()) break;
    text.remove_suffix(size);
  }
  return text;
}

std::string normalise_name(std::string_view name) {
  return compose(name, UTF8PROC_COMPAT);
}

std::string normalise_label(std::string_view label) {
  return compose(label, 0);
}

std::string fold_case(std::string_view text) {
  const std::string composed = compose(trim(text), UTF8PROC_COMPAT | UTF8PROC_CASEFOLD);
  std::string folded;
  for (std::size_t at = 0; at < composed.size();) {
    const auto [code, size] = character_at(composed, at);
    if (is_blank(code) || code == '\n') {
      if (!folded.ends_with(' ')) folded += ' ';
    } else {
      folded +=
          to_utf8(is_minus(code) ? '-' : utf8proc_tolower(static_cast<utf8proc_int32_t>(code)));
    }
    at += size;
  }
  return folded;
}

}  // namespace episweep
