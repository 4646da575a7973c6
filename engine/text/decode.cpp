#include "engine/text/decode.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

using namespace std::string_view_literals;

struct WideEncoding {
  std::size_t unit_bytes = 2;
  bool is_big_endian = false;
};

std::optional<WideEncoding> wide_encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return WideEncoding{4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return WideEncoding{4, true};
  if (bytes.starts_with("\xFF\xFE")) return WideEncoding{2, false};
  if (bytes.starts_with("\xFE\xFF")) return WideEncoding{2, true};
  // Without a mark, UTF-16 shows in the zero half of every ASCII character.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros.at(i % 2) += bytes[i] == 0 ? 1 : 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (more > bytes.size() / 8 && fewer <= more / 8) return WideEncoding{2, zeros[0] > zeros[1]};
  return std::nullopt;
}

std::string from_wide(const std::string& name, std::string_view bytes, WideEncoding encoding) {
  const auto damaged = [&] {
    return InputError(fmt::format("`{}` is cut short or damaged: it is not valid UTF-{}", name,
                                  8 * encoding.unit_bytes),
                      "save it again, as UTF-8");
  };
  const auto next_unit = [&] {
    if (bytes.size() < encoding.unit_bytes) throw damaged();
    char32_t unit = 0;
    for (std::size_t i = 0; i < encoding.unit_bytes; ++i) {
      const std::size_t at = encoding.is_big_endian ? i : encoding.unit_bytes - 1 - i;
      unit = unit << 8U | static_cast<unsigned char>(bytes[at]);
    }
    bytes.remove_prefix(encoding.unit_bytes);
    return unit;
  };
  std::string text;
  while (!bytes.empty()) {
    char32_t code = next_unit();
    if (code >= 0xD800 && code < 0xE000) {
      const char32_t low = next_unit();
      if (code >= 0xDC00 || low < 0xDC00 || low >= 0xE000) throw damaged();
      code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
    }
    if (code > 0x10FFFF) throw damaged();
    text += to_utf8(code);
  }
  return text;
}

std::string with_plain_line_ends(std::string_view text) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  constexpr char dos_end_of_file = 0x1A;
  while (text.starts_with(byte_order_mark)) text.remove_prefix(byte_order_mark.size());
  while (text.ends_with(dos_end_of_file)) text.remove_suffix(1);
  std::string plain;
  plain.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool ends_pair = text[i] == '\n' && i > 0 && text[i - 1] == '\r';
    if (!ends_pair) plain += text[i] == '\r' ? '\n' : text[i];
  }
  return plain;
}

/// Returns the offset of the first byte that had to be converted.
std::optional<std::size_t> convert_stray_bytes(std::string& text) {
  constexpr std::u32string_view from_0x80 = U"€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
  if (is_valid_utf8(text)) return std::nullopt;
  std::optional<std::size_t> first;
  std::string converted;
  for (std::size_t at = 0; at < text.size();) {
    const auto [code, size] = character_at(text, at);
    if (code == replacement_character && size == 1) {
      const char32_t byte = static_cast<unsigned char>(text[at]);
      converted += to_utf8(byte < 0xA0 ? from_0x80[byte - 0x80] : byte);
      first = first.value_or(at);
    } else {
      converted.append(text, at, size);
    }
    at += size;
  }
  text = std::move(converted);
  return first;
}

}  // namespace

std::shared_ptr<const Source> decode_text(std::string name, std::string_view bytes,
                                          std::vector<Diagnostic>& warnings) {
  const auto wide = wide_encoding_of(bytes);
  std::string text = with_plain_line_ends(wide ? from_wide(name, bytes, *wide) : bytes);
  if (text.find('\0') != std::string::npos) {
    throw InputError(fmt::format("`{}` is not a text file", name),
                     "a study is TOML, and data is CSV: export a workbook's sheet as CSV");
  }
  const auto stray = convert_stray_bytes(text);
  auto source = std::make_shared<const Source>(Source{std::move(name), std::move(text)});
  if (stray) {
    warnings.push_back({{source, *stray, character_at(source->text, *stray).size},
                        "this is not UTF-8, so it was read as Windows-1252",
                        "if the letters shown are wrong, save the file as UTF-8"});
  }
  return source;
}

}  // namespace episweep
