#include "engine/study/toml_errors.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>

#include "engine/text/numbers.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

bool has_any(std::string_view text, std::initializer_list<std::string_view> pieces) {
  return std::ranges::any_of(pieces, [&](auto piece) { return text.find(piece) != text.npos; });
}

/// The line of a fault, taken apart as far as it is `key = value`.
struct FaultyLine {
  explicit FaultyLine(const Place& place) : source(place.source) {
    const std::string_view all = source->text;
    const std::size_t begin = all.substr(0, place.offset).rfind('\n') + 1;
    const std::string_view line = all.substr(begin, all.find('\n', begin) - begin);
    const std::size_t equals = std::min(line.find_first_of("=#"), line.size());
    before = line.substr(0, place.offset - begin);
    key = trim(line.substr(0, equals));
    has_equals = line.substr(equals).starts_with('=');
    is_in_value = has_equals && before.size() > equals;
    if (has_equals) value = trim(line.substr(equals + 1, line.find('#', equals) - equals - 1));
  }

  Place place_of(std::string_view part) const {
    return {source, static_cast<std::size_t>(part.data() - source->text.data()), part.size()};
  }

  std::shared_ptr<const Source> source;
  std::string_view before;
  std::string_view key;
  std::string_view value;
  bool has_equals = false;
  bool is_in_value = false;
};

std::string cure_for_bare_value(std::string_view value) {
  const std::string_view first_word = value.substr(0, value.find(' '));
  const std::string_view rest = trim(value.substr(first_word.size()));
  if (value.ends_with(',') || value.ends_with(';')) {
    return fmt::format("remove the `{}` at the end", value.back());
  }
  if (value.ends_with('%')) return "write a share as a fraction: 0.05 for 5 %";
  if (looks_like_number(value)) {
    return "write a number as 1000, 0.5 or 1e20: no commas, spaces or leading zeros, and a digit "
           "on each side of the point";
  }
  if (has_any(value, {" //"}) ||
      (looks_like_number(first_word) && is_letter(character_at(rest, 0).code))) {
    return "start a remark or a unit with `#`";
  }
  if ((is_digit(value[0]) && has_any(value, {":", ".."})) ||
      has_any(value, {"linspace(", "range(", "seq("})) {
    return "write a range as `{ from = 0, to = 1, count = 11 }`";
  }
  if (value.starts_with("c(") ||
      (is_digit(value[0]) && has_any(value, {", "}) && !has_any(value, {"("}))) {
    return "write a list as `[0.1, 0.2]`";
  }
  if (fold_case(value) == "true" || fold_case(value) == "false") {
    return "write a switch as 1 or 0; `false`, in small letters, removes an inherited key";
  }
  return fmt::format("text and expressions need quotes: `{1}{0}{1}`", value,
                     has_any(value, {"\""}) ? '\'' : '"');
}

std::string cure_for_bare_key(const FaultyLine& line) {
  if (line.key.starts_with("```")) return "remove the lines of backticks round the study";
  if (has_any(line.key, {"->", "→", "/dt"})) {
    return R"(the model's statements go between the quotes of `equations = """ ... """`)";
  }
  if (has_any(line.key, {"(0)"})) return "under [initial], the name alone will do: `S = 999`";
  if (!line.has_equals || has_any(line.key, {":"})) {
    return "a line is `[table]`, `key = value` or `# a remark`; a list has commas between items";
  }
  return fmt::format("a key with spaces or signs needs quotes: `'{}' = ...`", line.key);
}

InputError repeated_key(const Place& place, const FaultyLine& line) {
  if (has_any(line.before, {"{"})) return {place, "this key is given twice", "keep one of them"};
  return {line.place_of(line.key), fmt::format("`{}` is given twice", line.key),
          line.has_equals ? "keep one of them" : "put all its keys under one such line"};
}

}  // namespace

InputError toml_error(const Place& place, std::string_view complaint) {
  const FaultyLine line(place);
  if (has_any(complaint, {"cannot redefine"})) return repeated_key(place, line);
  const std::size_t colon = complaint.find(": ");
  const std::string message = fmt::format(
      "not valid TOML: {}", complaint.substr(colon == std::string_view::npos ? 0 : colon + 2));
  if (has_any(complaint, {"escape", "unicode scalar"})) {
    return {place, message, R"(write `/` between folders, and `gamma` or `γ` for `\gamma`)"};
  }
  if (!line.is_in_value) return {place, message, cure_for_bare_key(line)};
  if (line.value.empty()) return {place, "the value is missing", "give one after the `=`"};

  const char32_t first = character_at(line.value, 0).code;
  if (is_double_quote(first) || is_single_quote(first)) {
    return {place, "the text has ended before this",
            R"(end the line after the closing quote; to quote inside, write `'I["child"]'`)"};
  }
  if (first != '[' && first != '{') {
    return {line.place_of(line.value),
            fmt::format("`{}` is neither a number nor quoted text", line.value),
            cure_for_bare_value(line.value)};
  }
  if (has_any(complaint, {"expected comma", "expected '='", "expected a comment"})) {
    return {place, message, "write a list as `[0.1, 0.2]`, and a table as `{ from = 0, to = 1 }`"};
  }
  return {place, "this item is neither a number nor quoted text",
          R"(text and expressions need quotes: `["I"]`, `{ to = "2 * b" }`)"};
}

}  // namespace episweep
