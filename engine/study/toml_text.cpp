#include "engine/study/toml_text.hpp"

#include <fmt/core.h>

#include <optional>
#include <utility>

#include "engine/diagnostics/limits.hpp"
#include "engine/study/lexer.hpp"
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

/// Refuses, before the parser builds it, a tree that would exhaust the stack or the memory. Also
/// finds a bracket left open, which the parser would blame on a later line.
class ShapeCheck {
 public:
  explicit ShapeCheck(std::shared_ptr<const Source> source) : source_(std::move(source)) {}

  void take(char32_t code, std::size_t at) {
    count_values(code, at);
    if (code == '[' || code == '{') open_brackets_.push_back(at);
    if (open_brackets_.size() > deepest) {
      fail(at, "lists or tables are nested too deeply", "a study needs only a few levels");
    }
    if ((code != ']' && code != '}') || open_brackets_.empty()) return;
    if (source_->text[open_brackets_.back()] != (code == ']' ? '[' : '{')) finish();
    open_brackets_.pop_back();
  }

  void finish() const {
    if (open_brackets_.empty()) return;
    const std::size_t at = open_brackets_.back();
    fail(at, fmt::format("this `{}` is never closed", source_->text[at]),
         "add the closing bracket");
  }

 private:
  static constexpr std::size_t deepest = 24;  // in brackets, or in parts of a dotted key

  void count_values(char32_t code, std::size_t at) {
    if (code == '\n' || code == ',' || code == '=') dots_ = 0;
    if (code == '.' && ++dots_ == deepest) {
      fail(at, "this key has too many parts", "a study's keys have at most four");
    }
    // The first point of a line or an item is most likely a number's.
    const bool adds_value = code == ',' || code == '=' || code == '[' || (code == '.' && dots_ > 1);
    if (adds_value && ++values_ > limits::study_values) {
      fail(at, fmt::format("the study has more than {} keys and values", limits::study_values),
           "write long lists as ranges, and put data in a file of its own");
    }
  }

  [[noreturn]] void fail(std::size_t at, std::string message, std::string cure) const {
    throw InputError({source_, at, 1}, std::move(message), std::move(cure));
  }

  std::shared_ptr<const Source> source_;
  std::vector<std::size_t> open_brackets_;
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

const char* cure_for_open_quote(std::string_view text, std::size_t at) {
  if (text.substr(at).starts_with(R"(""")")) {
    return R"(put a `"""` both before and after the lines)";
  }
  if (at > 0 && is_letter(character_at(text, at - 1).code)) {
    return "put double quotes round the whole text";
  }
  return R"(close it on the same line, or put text of several lines between `"""` and `"""`)";
}

}  // namespace

std::string plain_toml(const std::shared_ptr<const Source>& source, std::string_view text) {
  std::string plain;
  ShapeCheck shape(source);
  for (std::size_t at = 0; at < text.size();) {
    auto [code, size] = character_at(text, at);
    if (opens_string(code)) {
      const auto span = quoted_span(text, at);
      if (!span) {
        throw InputError({source, at, size}, "this quote is never closed",
                         cure_for_open_quote(text, at));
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
      shape.take(code, at);
    }
    at += size;
  }
  shape.finish();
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

}  // namespace episweep
