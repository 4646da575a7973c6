#include "engine/study/toml_text.hpp"

#include <fmt/core.h>

#include <optional>
#include <utility>

#include "engine/study/lexer.hpp"
#include "engine/study/limits.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

/// Where the parts of a string lie. Any of its quotes may be curly.
struct QuotedSpan {
  char quote = '"';
  std::size_t quote_count = 1;
  std::size_t content_begin = 0;
  std::size_t content_end = 0;
  std::size_t end = 0;
};

bool opens_string(char32_t code) {
  return is_double_quote(code) || is_single_quote(code);
}

std::optional<QuotedSpan> quoted_span(std::string_view text, std::size_t begin) {
  const char32_t opener = character_at(text, begin).code;
  QuotedSpan span{.quote = is_double_quote(opener) ? '"' : '\''};
  // Between straight quotes, curly ones are ordinary text.
  const auto is_quote = [&](std::size_t at) {
    const char32_t code = character_at(text, at).code;
    if (opener < 0x80) return code == opener;
    return span.quote == '"' ? is_double_quote(code) : is_single_quote(code);
  };
  const auto after_quotes = [&](std::size_t at, std::size_t count) -> std::optional<std::size_t> {
    for (; count > 0; --count, at += character_at(text, at).size) {
      if (!is_quote(at)) return std::nullopt;
    }
    return at;
  };
  span.quote_count = after_quotes(begin, 3) ? 3 : 1;
  span.content_begin = after_quotes(begin, span.quote_count).value_or(begin);
  for (std::size_t at = span.content_begin; at < text.size(); at += character_at(text, at).size) {
    if (text[at] == '\n' && span.quote_count == 1) break;
    if (text[at] == '\\' && span.quote == '"') {
      ++at;
    } else if (const auto end = after_quotes(at, span.quote_count);
               end && (span.quote_count == 1 || !is_quote(*end))) {
      span.content_end = at;
      span.end = *end;
      return span;
    }
  }
  return std::nullopt;
}

/// `µ` and `₀` are no part of a bare key, but the `μ` and `0` that they stand for are.
std::string plain_character(char32_t code) {
  if (is_minus(code)) return "-";
  if (is_blank(code)) return " ";
  std::string written = to_utf8(code);
  if (code < 0x80 || !is_name("a" + written)) return written;
  const std::string plain = normalise_name(written);
  return character_at(plain, 0).size == plain.size() ? plain : written;
}

/// Refuses, before the parser builds it, a tree that would exhaust the stack or the memory.
class SizeCheck {
 public:
  void count(char32_t code, const std::shared_ptr<const Source>& source, std::size_t at) {
    if (code == '\n' || code == ',' || code == '=') dots_ = 0;
    if (code == '.' && ++dots_ == toml_nesting) {
      throw InputError({source, at, 1}, "this key has too many parts",
                       "a study's keys have at most four");
    }
    // The first point of a line or an item is most likely a number's.
    const bool adds_value = code == ',' || code == '=' || code == '[' || (code == '.' && dots_ > 1);
    if (adds_value && ++values_ > limits::study_values) {
      throw InputError(
          {source, at, 1},
          fmt::format("the study has more than {} keys and values", limits::study_values),
          "write long lists as ranges, and put data in a file of its own");
    }
  }

 private:
  std::size_t dots_ = 0;
  std::size_t values_ = 0;
};

std::size_t escape_size(char letter) {
  if (letter == 'x') return 4;
  if (letter == 'u') return 6;
  return letter == 'U' ? 10 : 2;
}

void anchor_escapes(Passage& passage, std::string_view source, std::size_t end) {
  const std::string_view content = source.substr(0, end);
  while (true) {
    Passage::Anchor anchor = passage.anchors.back();
    const std::size_t backslash = content.find('\\', anchor.in_source);
    if (backslash == std::string_view::npos || backslash + 1 == end) return;
    anchor.in_text += backslash - anchor.in_source;
    anchor.in_source = backslash + 1;
    if (trim(content.substr(anchor.in_source, character_at(content, anchor.in_source).size))
            .empty()) {
      // A backslash at the end of a line swallows the white space that follows.
      for (Character next = character_at(content, anchor.in_source);
           is_blank(next.code) || next.code == '\n';
           next = character_at(content, anchor.in_source)) {
        anchor.in_source += next.size;
      }
    } else {
      anchor.in_source = backslash + escape_size(content[backslash + 1]);
      anchor.in_text += character_at(passage.text, anchor.in_text).size;
    }
    passage.anchors.push_back(anchor);
  }
}

/// The key as `written` has as many characters as its `plain` form, but maybe not as many bytes.
std::size_t end_of_bare_key(std::string_view written, std::size_t begin, std::string_view plain) {
  for (std::size_t at = 0; at < plain.size(); at += character_at(plain, at).size) {
    begin += character_at(written, begin).size;
  }
  return begin;
}

std::string cure_for_value(std::string_view value) {
  if (value.empty()) return "give a value after the `=`";
  if (value.starts_with('[') || value.starts_with('{')) {
    return R"(put commas between the items and quotes round text: `[0.1, "2 * b"]`, `{ from = 0, to = 1 }`)";
  }
  if (opens_string(character_at(value, 0).code)) {
    return R"(to use double quotes inside, put single ones outside: `'I["child"]'`)";
  }
  if (looks_like_number(value)) {
    return "write a number as 1000, 0.5 or 1e-4: no commas or spaces, and a digit on each side of "
           "the point";
  }
  if (fold_case(value) == "false") return "write `false` in small letters";
  return fmt::format("text and expressions need quotes: `\"{}\"`", value);
}

std::string cure_for_line(std::string_view line, std::size_t column) {
  if (line.starts_with("```"))
    return "remove the lines of backticks that came along from a web page";
  const std::size_t equals = line.find('=');
  if (line.find("->") < equals || line.find("/dt") < equals) {
    return R"(the model's statements go between the quotes of `equations = """ ... """`)";
  }
  if (equals == std::string_view::npos) {
    return "a line is `[table]` or `key = value`; in a list, check the commas and brackets";
  }
  if (column < equals) return R"(a key with spaces or brackets needs quotes: `'I["child"]' = 1`)";
  const std::string_view value = line.substr(equals + 1);
  return cure_for_value(trim(value.substr(0, value.find('#'))));
}

}  // namespace

std::string plain_toml(const std::shared_ptr<const Source>& source, std::string_view text) {
  std::string plain;
  SizeCheck size_check;
  for (std::size_t at = 0; at < text.size();) {
    auto [code, size] = character_at(text, at);
    if (opens_string(code)) {
      const auto span = quoted_span(text, at);
      if (!span) {
        throw InputError(
            {source, at, size}, "this quote is never closed",
            R"(close it on the same line, or put text of several lines between `"""` and `"""`)");
      }
      plain.append(span->quote_count, span->quote)
          .append(text.substr(span->content_begin, span->content_end - span->content_begin))
          .append(span->quote_count, span->quote);
      size = span->end - at;
    } else if (code == '#') {
      size = std::min(text.find('\n', at), text.size()) - at;
      plain += '#';
    } else {
      plain += plain_character(code);
      size_check.count(code, source, at);
    }
    at += size;
  }
  return plain;
}

Passage passage_at(const std::shared_ptr<const Source>& source, std::size_t offset,
                   std::string text) {
  const std::string_view written = source->text;
  const auto span = opens_string(character_at(written, offset).code) ? quoted_span(written, offset)
                                                                     : std::nullopt;
  const std::size_t end = span ? span->end : end_of_bare_key(written, offset, text);
  Passage passage{std::move(text), {source, offset, end - offset}};
  if (!span) return passage;
  const bool skips_line_end = span->quote_count == 3 && written[span->content_begin] == '\n';
  passage.anchors.push_back({0, span->content_begin + (skips_line_end ? 1 : 0)});
  if (span->quote == '"') anchor_escapes(passage, written, span->content_end);
  return passage;
}

InputError toml_error(const Place& place, std::string_view complaint) {
  const std::string_view text = place.source->text;
  const std::size_t line_begin = text.substr(0, place.offset).rfind('\n') + 1;
  const std::string_view rest = text.substr(line_begin);
  const std::string_view line = rest.substr(0, rest.find('\n'));
  const auto mentions = [&](std::string_view words) {
    return complaint.find(words) != std::string_view::npos;
  };
  if (mentions("cannot redefine")) {
    const std::string_view key = trim(line.substr(0, line.find_first_of("=#")));
    const Place key_place{place.source, static_cast<std::size_t>(key.data() - text.data()),
                          key.size()};
    const bool is_in_braces =
        line.substr(0, place.offset - line_begin).find('{') != std::string_view::npos;
    return {is_in_braces ? place : key_place,
            is_in_braces ? "this key is given twice" : fmt::format("`{}` is given twice", key),
            "keep one of them"};
  }
  const std::size_t colon = complaint.find(": ");
  const std::string message = fmt::format(
      "not valid TOML: {}", complaint.substr(colon == std::string_view::npos ? 0 : colon + 2));
  if (mentions("escape") || mentions("unicode scalar")) {
    return {
        place, message,
        "in a path, write `/` for a backslash; other text with backslashes needs single quotes"};
  }
  if (mentions("nested"))
    return {place, "lists or tables are nested too deeply", "a study needs only a few levels"};
  return {place, message, cure_for_line(line, place.offset - line_begin)};
}

}  // namespace episweep
