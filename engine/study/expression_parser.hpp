// Recursive descent over tokens, for the functions of parse.hpp.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/study/lexer.hpp"
#include "engine/study/syntax.hpp"

namespace episweep {

class ExpressionParser {
 public:
  ExpressionParser(const Passage& passage, std::vector<Token> tokens)
      : passage_(passage), tokens_(std::move(tokens)) {}

  Syntax expression();
  Syntax reference();
  Arrow arrow();
  /// `for a in age, r in risk`, if that is next.
  std::vector<Loop> loops();

  const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  bool take_if(std::string_view symbol);
  void expect(std::string_view symbol, const std::string& cure);
  /// From `first` to the last token taken.
  Place place_from(const Token& first) const;

  /// The next token is not what was `expected`.
  [[noreturn]] void fail(std::string_view expected, const std::string& cure) const;
  /// The same after a whole expression, where the token itself suggests the cure.
  [[noreturn]] void fail_after_expression(std::string_view expected) const;

 private:
  using Level = Syntax (ExpressionParser::*)();
  using Operators = std::span<const std::pair<std::string_view, Operator>>;

  void blame_joined_line() const;

  Syntax run_of(Syntax::Kind kind, Operators operators, Level operand);
  Syntax nested(Level level);
  Syntax prefixed(Syntax::Kind kind, Level operand);

  Syntax disjunction();
  Syntax conjunction();
  Syntax negated_condition();
  Syntax comparison();
  Syntax sum();
  Syntax product();
  Syntax signed_power();
  Syntax power();
  Syntax primary();
  Syntax call();
  Syntax argument();
  Syntax index();
  Word word(const std::string& cure);

  const Passage& passage_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace episweep
