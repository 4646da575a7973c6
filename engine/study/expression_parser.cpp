#include "engine/study/expression_parser.hpp"

#include <fmt/core.h>

#include <array>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/limits.hpp"

namespace episweep {
namespace {

template <std::size_t count>
using OperatorTable = std::array<std::pair<std::string_view, Operator>, count>;

constexpr OperatorTable<1> or_operators = {{{"or", Operator::logical_or}}};
constexpr OperatorTable<1> and_operators = {{{"and", Operator::logical_and}}};
constexpr OperatorTable<6> comparison_operators = {{{"<", Operator::less},
                                                    {"<=", Operator::less_equal},
                                                    {">", Operator::greater},
                                                    {">=", Operator::greater_equal},
                                                    {"==", Operator::equal},
                                                    {"!=", Operator::not_equal}}};
constexpr OperatorTable<2> sum_operators = {{{"+", Operator::add}, {"-", Operator::subtract}}};
constexpr OperatorTable<2> product_operators = {
    {{"*", Operator::multiply}, {"/", Operator::divide}}};

constexpr const char* loop_cure = "a loop reads `for a in age`, or `for a in age, r in risk`";

const char* cure_for_missing_value(const Token& last, const Token& found) {
  if (found.is("in") || found.is("after") || found.is("for")) {
    return "that word is reserved: choose another name";
  }
  if (last.is("/") && found.is("/")) {
    return "a remark starts with `#`; for whole division, write `floor(a / b)`";
  }
  if (last.is("=") && found.is(">")) return "write `->` for a flow, or `>=` to compare";
  if (found.kind == Token::Kind::end || found.kind == Token::Kind::line_end) {
    return "add the missing value";
  }
  return "add the missing value, or remove the spare operator";
}

}  // namespace

const Token& ExpressionParser::peek(std::size_t ahead) const {
  return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

const Token& ExpressionParser::take() {
  const Token& token = peek();
  if (token.kind != Token::Kind::end) ++next_;
  return token;
}

bool ExpressionParser::take_if(std::string_view symbol) {
  if (!peek().is(symbol)) return false;
  take();
  return true;
}

void ExpressionParser::expect(std::string_view symbol, const std::string& cure) {
  if (!take_if(symbol)) fail(fmt::format("`{}`", symbol), cure);
}

Place ExpressionParser::place_from(const Token& first) const {
  return passage_.place_of(first.begin, next_ == 0 ? first.begin : tokens_[next_ - 1].end);
}

// The next token belongs to a new statement, which a stray operator may have joined to this one.
void ExpressionParser::blame_joined_line() const {
  const std::size_t line_end = passage_.text.rfind('\n', peek().begin);
  if (line_end == std::string::npos) return;
  const auto first_on_line = std::ranges::lower_bound(tokens_, line_end + 1, {}, &Token::begin);
  if (first_on_line == tokens_.begin()) return;
  const Token& last = *(first_on_line - 1);
  if (last.kind != Token::Kind::symbol || last.is(")") || last.is("]")) return;
  const Place place = passage_.place_of(last.begin, last.end);
  throw InputError(place,
                   fmt::format("nothing follows this `{}`, so the next line is read as its rest",
                               text_at(place)),
                   "complete this line, or remove the spare operator");
}

void ExpressionParser::fail(std::string_view expected, const std::string& cure) const {
  const Token& token = peek();

  const Place place = passage_.place_of(token.begin, token.end);
  const bool has_ended = token.kind == Token::Kind::end || token.kind == Token::Kind::line_end;
  throw InputError(place,
                   has_ended ? fmt::format("expected {}, but nothing follows", expected)
                             : fmt::format("expected {}, but found `{}`", expected, text_at(place)),
                   cure);
}

void ExpressionParser::fail_after_expression(std::string_view expected) const {
  const Token& token = peek();
  const Token& last = tokens_[next_ - 1];
  if (token.is("->") || token.is(":") || token.is("=")) blame_joined_line();
  const bool is_on_new_line = passage_.text.find('\n', last.end) < token.begin;
  if (token.is("=")) fail(expected, "to compare, write `==`");
  if (token.is(",")) {
    fail(expected, R"(give one value, as in 0.5, or a list in brackets: `["I", "J"]`, `[1, 2]`)");
  }
  if (token.is("for")) fail(expected, "add up over groups with `sum(I[a] for a in age)`");
  if (token.is("[")) fail(expected, "an index follows a name, as in `C[a, b]`; group with `( )`");
  if (token.is("->") || token.is(":") || is_on_new_line) {
    fail(expected,
         "check for a stray operator or bracket before this; `flow(A -> B)` reads a flow");
  }
  if (token.kind == Token::Kind::name && token.text == "if") {
    fail(expected, "write a choice as `if(condition, a, b)`");
  }
  if (token.kind != Token::Kind::symbol || token.is("(")) {
    const bool is_plain = last.kind != Token::Kind::symbol && token.kind != Token::Kind::symbol;
    fail("an operator", is_plain
                            ? fmt::format("to multiply, write `{} * {}`", last.text, token.text)
                            : "to multiply, put `*` before this");
  }
  fail(expected, "remove it, or complete the expression");
}

Syntax ExpressionParser::run_of(Syntax::Kind kind, Operators operators, Level operand) {
  const Token& first = peek();
  Syntax run{.kind = kind};
  Syntax last = (this->*operand)();
  while (true) {
    const auto found =
        std::ranges::find_if(operators, [&](auto entry) { return peek().is(entry.first); });
    if (found == operators.end()) break;
    take();
    run.operators.push_back(found->second);
    run.operands.push_back(std::exchange(last, (this->*operand)()));
  }
  if (run.operands.empty()) return last;
  run.operands.push_back(std::move(last));
  run.place = place_from(first);
  return run;
}

// Every cycle of the grammar passes through here, which bounds the depth of the stack.
Syntax ExpressionParser::nested(Level level) {
  if (++depth_ > limits::nesting) {
    throw InputError(passage_.place_of(peek().begin, peek().end),
                     fmt::format("the expression is nested more than {} deep", limits::nesting),
                     "split it into definitions");
  }
  Syntax syntax = (this->*level)();
  --depth_;
  return syntax;
}

Syntax ExpressionParser::prefixed(Syntax::Kind kind, Level operand) {
  const Token& sign = take();
  Syntax syntax{.kind = kind};
  syntax.operands.push_back(nested(operand));
  syntax.place = place_from(sign);
  return syntax;
}

Syntax ExpressionParser::expression() {
  return nested(&ExpressionParser::disjunction);
}

Syntax ExpressionParser::disjunction() {
  return run_of(Syntax::Kind::chain, or_operators, &ExpressionParser::conjunction);
}

Syntax ExpressionParser::conjunction() {
  return run_of(Syntax::Kind::chain, and_operators, &ExpressionParser::negated_condition);
}

Syntax ExpressionParser::negated_condition() {
  if (!peek().is("not")) return comparison();
  return prefixed(Syntax::Kind::logical_not, &ExpressionParser::negated_condition);
}

Syntax ExpressionParser::comparison() {
  return run_of(Syntax::Kind::comparison, comparison_operators, &ExpressionParser::sum);
}

Syntax ExpressionParser::sum() {
  return run_of(Syntax::Kind::chain, sum_operators, &ExpressionParser::product);
}

Syntax ExpressionParser::product() {
  return run_of(Syntax::Kind::chain, product_operators, &ExpressionParser::signed_power);
}

Syntax ExpressionParser::signed_power() {
  if (take_if("+")) return nested(&ExpressionParser::signed_power);
  if (!peek().is("-")) return power();
  return prefixed(Syntax::Kind::negation, &ExpressionParser::signed_power);
}

Syntax ExpressionParser::power() {
  const Token& first = peek();
  Syntax base = primary();
  if (!take_if("^")) return base;
  Syntax syntax{.kind = Syntax::Kind::chain, .operators = {Operator::power}};
  syntax.operands.push_back(std::move(base));
  syntax.operands.push_back(nested(&ExpressionParser::signed_power));
  syntax.place = place_from(first);
  return syntax;
}

Syntax ExpressionParser::primary() {
  const Token& token = peek();
  if (token.kind == Token::Kind::name) return peek(1).is("(") ? call() : reference();
  if (token.kind == Token::Kind::label) return index();
  if (token.kind == Token::Kind::number) {
    take();
    return {.place = place_from(token), .number = token.number};
  }
  if (!take_if("(")) {
    if (token.is("->")) blame_joined_line();
    fail("a number, a name or `(`",
         cure_for_missing_value(next_ == 0 ? token : tokens_[next_ - 1], token));
  }
  Syntax inner = expression();
  if (!take_if(")")) fail_after_expression("`)`");
  return inner;
}

Syntax ExpressionParser::call() {
  const Token& name = take();
  take();
  Syntax syntax{.kind = Syntax::Kind::call, .name = name.text};
  if (name.text == "flow") {
    Arrow ends = arrow();
    syntax = {.kind = Syntax::Kind::flow,
              .operands = {std::move(ends.source), std::move(ends.target)}};
  } else {
    do {
      if (peek().is(")")) break;
      syntax.operands.push_back(argument());
    } while (take_if(","));
  }
  const auto is_keyword = [](const Syntax& operand) {
    return operand.kind == Syntax::Kind::keyword;
  };
  const auto keyword = std::ranges::find_if(syntax.operands, is_keyword);
  if (!std::all_of(keyword, syntax.operands.end(), is_keyword)) {
    throw InputError(keyword->place, "a named argument comes before a plain one",
                     "to compare, write `==`; otherwise put the named arguments last");
  }
  if (name.text == "sum" && syntax.operands.size() == 1 && !is_keyword(syntax.operands[0]) &&
      peek().is("for")) {
    syntax.kind = Syntax::Kind::sum;
    syntax.loops = loops();
  }
  if (!take_if(")")) fail_after_expression("`)`");
  syntax.place = place_from(name);
  return syntax;
}

Syntax ExpressionParser::argument() {
  if (peek().kind != Token::Kind::name || !peek(1).is("=")) return expression();
  const Token& name = take();
  Syntax syntax = prefixed(Syntax::Kind::keyword, &ExpressionParser::disjunction);
  syntax.name = name.text;
  syntax.place = place_from(name);
  return syntax;
}

Syntax ExpressionParser::reference() {
  const Token& first = peek();
  Syntax syntax{.kind = Syntax::Kind::name,
                .name = word("a name starts with a letter, and is not a reserved word").text};
  if (take_if("[")) {
    do {
      syntax.operands.push_back(index());
    } while (take_if(","));
    expect("]", R"(an index is a loop's variable or a label, as in `C[a, "child"]`)");
  }
  syntax.place = place_from(first);
  return syntax;
}

Syntax ExpressionParser::index() {
  const Token& token = peek();
  if (token.kind > Token::Kind::label) fail("an index", R"(write `I[a]` or `I["child"]`)");
  take();
  return {.kind = token.kind == Token::Kind::name ? Syntax::Kind::name : Syntax::Kind::label,
          .place = place_from(token),
          .name = token.text};
}

Arrow ExpressionParser::arrow() {
  const Token& first = peek();
  const auto end = [&] {
    if (peek().kind == Token::Kind::name) return reference();
    return Syntax{.kind = Syntax::Kind::nowhere,
                  .place = passage_.place_of(peek().begin, peek().begin)};
  };
  Arrow ends{.source = end()};
  expect("->", "a flow is written `S -> I`, `-> S` or `I ->`");
  ends.target = end();
  ends.place = place_from(first);
  if (ends.source.kind == Syntax::Kind::nowhere && ends.target.kind == Syntax::Kind::nowhere) {
    throw InputError(ends.place, "this flow has neither a source nor a target",
                     "name a compartment on one side at least");
  }
  return ends;
}

std::vector<Loop> ExpressionParser::loops() {
  std::vector<Loop> found;
  while (take_if("for") || (!found.empty() && take_if(","))) {
    if (found.size() == limits::nesting) fail("fewer loops", "join some of the groupings");
    Word variable = word(loop_cure);
    expect("in", loop_cure);
    found.push_back({std::move(variable), word(loop_cure)});
  }
  return found;
}

Word ExpressionParser::word(const std::string& cure) {
  if (peek().kind != Token::Kind::name) fail("a name", cure);
  const Token& token = take();
  return {token.text, place_from(token)};
}

}  // namespace episweep
