#include "engine/study/parse.hpp"

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/limits.hpp"
#include "engine/study/expression_parser.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

constexpr const char* derivative_cure = "a differential equation reads `dS/dt = ...`";

bool is_the_name(const Token& token, std::string_view name) {
  return token.kind == Token::Kind::name && token.text == name;
}

/// The first symbol after the name and indices that the statement starts with.
const Token& after_reference(const ExpressionParser& parser) {
  if (!parser.peek(1).is("[")) return parser.peek(1);
  std::size_t ahead = 2;
  while (!parser.peek(ahead).is("]")) ++ahead;
  return parser.peek(ahead + 1);
}

void read_flow(ExpressionParser& parser, Statement& statement) {
  Arrow arrow = parser.arrow();
  statement.source = std::move(arrow.source);
  statement.target = std::move(arrow.target);
  if (!parser.take_if("after")) {
    parser.expect(":", parser.peek().is("->") ? "write each flow on a line of its own"
                                              : "a flow reads `S -> I : beta * S * I`");
    statement.kind = Statement::Kind::flow;
    statement.value = parser.expression();
    return;
  }
  statement.kind = Statement::Kind::waning;
  statement.value = parser.expression();
  if (statement.source.kind == Syntax::Kind::nowhere) {
    throw InputError(arrow.place, "a stay needs a compartment to stay in",
                     "write `R -> S after fixed(10)`");
  }
  if (statement.value.kind != Syntax::Kind::call) {
    throw InputError(
        statement.value.place, "expected the law of the stay",
        "write `fixed(duration)`, `exponential(mean)` or `gamma(mean, shape)`, for example");
  }
}

/// Turns the target `dX` into `X`.
void read_derivative(ExpressionParser& parser, Statement& statement) {
  Syntax& state = statement.target;
  if (!state.name.starts_with('d') || !is_name(state.name.substr(1)) ||
      !is_the_name(parser.peek(), "dt")) {
    throw InputError(state.place, "the left side is neither a name nor a derivative",
                     derivative_cure);
  }
  parser.take();
  const std::size_t d_size = character_at(text_at(state.place), 0).size;
  state.name.erase(0, 1);
  state.place.offset += d_size;
  state.place.length -= d_size;
  statement.kind = Statement::Kind::derivative;
}

const char* cure_for_missing_equals(const Token& found, const Token& next, const Syntax& target) {
  if (found.is("==")) return "a definition has a single `=`";
  if (found.is("+")) return "a flow has one source and one target: `S -> I : beta * S * I`";
  if (found.is("<") && next.is("->")) return "write each direction as a flow of its own";
  if (found.is("<")) return "a definition reads `N = S + I`, and a flow `S -> I : rate`";
  if (target.name == "d") return derivative_cure;
  if (found.is("(")) {
    return "leave out the brackets: `beta = 2 * t` and `dS/dt = ...` need no `(t)`";
  }
  return "a statement reads `name = value`, `S -> I : rate` or `dX/dt = value`";
}

void read_equation(ExpressionParser& parser, Statement& statement) {
  if (is_the_name(parser.peek(), "next") && parser.peek(1).is("(")) {
    parser.take();
    parser.take();
    statement.kind = Statement::Kind::next;
    statement.target = parser.reference();
    parser.expect(")", "a difference equation reads `next(X) = ...`");
  } else {
    statement.target = parser.reference();
    if (parser.take_if("/")) read_derivative(parser, statement);
  }
  parser.expect("=", cure_for_missing_equals(parser.peek(), parser.peek(1), statement.target));
  statement.value = parser.expression();
}

Statement read_statement(ExpressionParser& parser) {
  const Token& first = parser.peek();
  Statement statement;
  while (parser.peek().is("for") && statement.loops.size() < limits::nesting) {
    for (Loop& loop : parser.loops()) statement.loops.push_back(std::move(loop));
    parser.expect(":", "a loop reads `for a in age: N[a] = S[a] + I[a]`");
  }
  const Token& start = parser.peek();
  if (start.is("+") || start.is("-") || start.is("*") || start.is("/")) {
    parser.fail("a statement", "to continue a line, put the operator at the end of the line above");
  }
  if (start.kind == Token::Kind::number) {
    parser.fail("a statement",
                "start with a name; a birth has nothing before its arrow: `-> S : b`");
  }
  if (start.is("->") || after_reference(parser).is("->")) {
    read_flow(parser, statement);
  } else {
    read_equation(parser, statement);
  }
  statement.place = parser.place_from(first);
  const Token::Kind after = parser.peek().kind;
  if (after != Token::Kind::line_end && after != Token::Kind::end) {
    parser.fail_after_expression("the end of the statement");
  }
  parser.take();
  return statement;
}

template <class Result>
Result parse_whole(const Passage& passage, Result (ExpressionParser::*rule)()) {
  std::vector<Token> tokens = tokenise(passage);
  std::erase_if(tokens, [](const Token& token) { return token.kind == Token::Kind::line_end; });
  ExpressionParser parser(passage, std::move(tokens));
  Result result = (parser.*rule)();
  if (parser.peek().kind != Token::Kind::end) parser.fail_after_expression("nothing more");
  return result;
}

}  // namespace

std::vector<Statement> parse_equations(const Passage& passage) {
  ExpressionParser parser(passage, tokenise(passage));
  std::vector<Statement> statements;
  while (parser.peek().kind != Token::Kind::end) statements.push_back(read_statement(parser));
  return statements;
}

Syntax parse_expression(const Passage& passage) {
  return parse_whole(passage, &ExpressionParser::expression);
}

Syntax parse_reference(const Passage& passage) {
  return parse_whole(passage, &ExpressionParser::reference);
}

Arrow parse_arrow(const Passage& passage) {
  return parse_whole(passage, &ExpressionParser::arrow);
}

}  // namespace episweep
