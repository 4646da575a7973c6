#include "engine/study/lexer.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <utility>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/limits.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;

// A longer spelling comes before its own beginning.
constexpr std::array<Spelling, 36> symbol_spellings = {{
    {"**", "^"},      {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="},
    {"+", "+"},       {"*", "*"},   {"/", "/"},   {"^", "^"},   {"<", "<"},
    {">", ">"},       {"=", "="},   {"(", "("},   {")", ")"},   {"[", "["},
    {"]", "]"},       {",", ","},   {":", ":"},   {"×", "*"},   {"·", "*"},
    {"⋅", "*"},       {"∙", "*"},   {"∗", "*"},   {"÷", "/"},   {"∕", "/"},
    {"→", "->"},      {"⟶", "->"},  {"≤", "<="},  {"⩽", "<="},  {"≥", ">="},
    {"⩾", ">="},      {"≠", "!="},  {"•", "*"},   {"⁄", "/"},   {"-->", "->"},
    {"\uF0E0", "->"},  // the arrow that Word makes of `-->`
}};
constexpr std::u32string_view superscript_digits = U"⁰¹²³⁴⁵⁶⁷⁸⁹";

bool starts_name(char32_t code) {
  return code == '_' || is_letter(code);
}

bool continues_name(char32_t code) {
  return starts_name(code) || is_digit(code) || is_combining_mark(code) ||
         (code >= U'₀' && code <= U'₉');
}

bool is_keyword(std::string_view word) {
  return word == "and" || word == "or" || word == "not" || word == "for" || word == "in" ||
         word == "after";
}

const char* cure_for_character(char32_t code) {
  switch (code) {
    case '\'':
    case U'’':
    case U'′': return "write a derivative as `dS/dt = ...`; a name has no primes";
    case '&': return "write `and`";
    case '|': return "write `or`, or `abs(x)` for an absolute value";
    case '!': return "write `not`, or `!=` for unequal";
    case '%': return "write `mod(a, b)` for a remainder, and a share as a fraction: 0.05";
    case ';': return "put each statement on a line of its own";
    case '{':
    case '}': return "group with round brackets, and write `S_1` for `S_{1}`";
    case U'∅': return "leave that side empty: `-> S` is a birth, `I ->` a death";
    case U'↔':
    case U'⇌': return "write each direction as a flow of its own";
    case '\b':
    case '\f': return R"(write `beta` or `β` for `\beta`, and `a / b` for `\frac`)";
    case '?': return "write a choice as `if(condition, a, b)`";
    case '.': return "names and operators have no point: write `exp(x)`, `beta_1`, `a * b`";
    case '\\': return "a line goes on by itself after an operator, or inside brackets";
    case U'√': return "write `sqrt(x)`";
    default: return "the operators are `+ - * / ^`, comparisons, and `and`, `or`, `not`";
  }
}

std::string description_of(char32_t code) {
  if (code < ' ') return "escape or control character";
  if (code < 0x7F) return fmt::format("`{}`", to_utf8(code));
  return fmt::format("`{}` (U+{:04X})", to_utf8(code), std::uint32_t{code});
}

class Lexer {
 public:
  explicit Lexer(const Passage& passage) : passage_(passage), text_(passage.text) {}

  std::vector<Token> run() {
    while (at_ < text_.size()) {
      begin_ = at_;
      scan();
    }
    if (!open_brackets_.empty()) {
      const Token& bracket = tokens_[open_brackets_.back()];
      throw InputError(passage_.place_of(bracket.begin, bracket.end),
                       fmt::format("this `{}` is never closed", bracket.text),
                       "add the closing bracket");
    }
    const std::size_t end = tokens_.empty() ? 0 : tokens_.back().end;
    tokens_.push_back({Token::Kind::end, "", end, end});
    return std::move(tokens_);
  }

 private:
  char32_t peek(std::size_t ahead = 0) const {
    std::size_t at = at_;
    for (; ahead > 0; --ahead) at += character_at(text_, at).size;
    return character_at(text_, at).code;
  }
  void advance() { at_ += character_at(text_, at_).size; }
  std::string_view scanned() const { return text_.substr(begin_, at_ - begin_); }

  [[noreturn]] void fail(std::string message, std::string cure) const {
    throw InputError(passage_.place_of(begin_, at_), std::move(message), std::move(cure));
  }

  void add(Token::Kind kind, std::string text, double number = 0) {
    if (tokens_.size() >= limits::tokens) {
      fail(fmt::format("the text is too long: it has over {} names, numbers and signs",
                       limits::tokens),
           "write repeated statements once, with [groups] and `for`");
    }
    tokens_.push_back({kind, std::move(text), begin_, at_, number});
  }

  void scan() {
    const char32_t code = peek();
    if (code == '\n' || code == '\r') return scan_line_end();
    if (is_blank(code)) return advance();
    if (is_digit(code) || (code == '.' && is_digit(peek(1)))) return scan_number();
    if (starts_name(code)) return scan_name();
    if (is_superscript(code) || (code == U'⁻' && is_superscript(peek(1)))) {
      return scan_superscript();
    }
    if (is_double_quote(code)) return scan_label(is_double_quote);
    if (is_single_quote(code) && !tokens_.empty() && tokens_.back().kind == Token::Kind::symbol &&
        !tokens_.back().is("]")) {
      return scan_label(is_single_quote);
    }
    if (code != '#') return scan_symbol();
    at_ = std::min(text_.find('\n', at_), text_.size());
  }

  void scan_line_end() {
    advance();
    if (tokens_.empty() || !open_brackets_.empty()) return;
    const Token& last = tokens_.back();
    const bool is_continued = last.kind == Token::Kind::symbol && !last.is(")") && !last.is("]");
    if (!is_continued && last.kind != Token::Kind::line_end) {
      tokens_.push_back({Token::Kind::line_end, "", last.end, last.end});
    }
  }

  void take_digits(std::string& digits) {
    for (; is_digit(peek()) || (peek() == '_' && is_digit(peek(1))); advance()) {
      if (peek() != '_') digits += text_[at_];
    }
  }

  void scan_number() {
    std::string digits;
    take_digits(digits);
    if (peek() == '.') {
      digits += '.';
      advance();
      take_digits(digits);
    }
    const bool has_sign = is_minus(peek(1)) || peek(1) == '+';
    if ((peek() == 'e' || peek() == 'E') && is_digit(peek(has_sign ? 2 : 1))) {
      advance();
      digits += is_minus(peek()) ? "e-" : "e";
      if (has_sign) advance();
      take_digits(digits);
    }
    add_number(digits);
  }

  void add_number(const std::string& digits) {
    double number = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), number).ec != std::errc{}) {
      fail(fmt::format("`{}` is out of range", scanned()),
           "a number's size lies between 1e-308 and 1e308");
    }
    add(Token::Kind::number, digits, number);
  }

  static bool is_superscript(char32_t code) {
    return superscript_digits.find(code) != std::u32string_view::npos;
  }

  void scan_superscript() {
    std::string digits = peek() == U'⁻' ? "-" : "";
    if (!digits.empty()) advance();
    for (; is_superscript(peek()); advance()) {
      digits += static_cast<char>('0' + superscript_digits.find(peek()));
    }
    add(Token::Kind::symbol, "^");
    add_number(digits);
  }

  void scan_name() {
    while (continues_name(peek())) advance();
    std::string name = normalise_name(scanned());
    const auto kind = is_keyword(name) ? Token::Kind::symbol : Token::Kind::name;
    add(kind, std::move(name));
  }

  void scan_label(bool (*is_quote)(char32_t)) {
    advance();
    const std::size_t first = at_;
    for (; !is_quote(peek()); advance()) {
      if (at_ == text_.size() || peek() == '\n') {
        fail("this label is never closed", "add the closing quote");
      }
    }
    const std::string_view label = text_.substr(first, at_ - first);
    advance();
    add(Token::Kind::label, normalise_label(label));
  }

  void scan_symbol() {
    const char32_t code = peek();
    for (const auto& [written, meant] : symbol_spellings) {
      if (!text_.substr(at_).starts_with(written)) continue;
      at_ += written.size();
      add(Token::Kind::symbol, std::string(meant));
      return match_brackets(code);
    }
    advance();
    if (!is_minus(code)) {
      fail("unexpected " + description_of(code), cure_for_character(code));
    }
    const bool is_arrow = peek() == '>';
    if (is_arrow) advance();
    add(Token::Kind::symbol, is_arrow ? "->" : "-");
  }

  void match_brackets(char32_t code) {
    if (code == '(' || code == '[') open_brackets_.push_back(tokens_.size() - 1);
    if (code != ')' && code != ']') return;
    if (open_brackets_.empty() || !tokens_[open_brackets_.back()].is(code == ')' ? "(" : "[")) {
      fail(fmt::format("this `{}` has no opening bracket to match", scanned()),
           "remove it, or add the one that is missing");
    }
    open_brackets_.pop_back();
  }

  const Passage& passage_;
  std::string_view text_;
  std::size_t begin_ = 0;
  std::size_t at_ = 0;
  std::vector<Token> tokens_;
  std::vector<std::size_t> open_brackets_;
};

}  // namespace

std::vector<Token> tokenise(const Passage& passage) {
  return Lexer(passage).run();
}

bool is_name(std::string_view text) {
  for (std::size_t at = 0; at < text.size(); at += character_at(text, at).size) {
    if (!continues_name(character_at(text, at).code)) return false;
  }
  return starts_name(character_at(text, 0).code) && !is_keyword(normalise_name(text));
}

}  // namespace episweep
