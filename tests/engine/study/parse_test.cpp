#include "engine/study/parse.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <array>

#include "engine/diagnostics/errors.hpp"

namespace episweep {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

Passage passage_of(const std::string& text) {
  return {text, {std::make_shared<const Source>(Source{"e", text}), 0, text.size()}};
}

/// With a bracket round every node.
std::string spelt(const Syntax& syntax) {
  constexpr std::array signs = {"+", "-",  "*", "/",  "^",  "&", "|",
                                "<", "<=", ">", ">=", "==", "!="};
  std::string inner;
  for (std::size_t i = 0; i < syntax.operands.size(); ++i) {
    if (i > 0) inner += syntax.operators.empty() ? "," : signs.at(int(syntax.operators[i - 1]));
    inner += spelt(syntax.operands[i]);
  }
  for (const Loop& loop : syntax.loops) {
    inner += ";" + loop.variable.text + ":" + loop.grouping.text;
  }
  switch (syntax.kind) {
    case Syntax::Kind::number: return fmt::format("{}", syntax.number);
    case Syntax::Kind::name: return inner.empty() ? syntax.name : syntax.name + "[" + inner + "]";
    case Syntax::Kind::label: return "'" + syntax.name + "'";
    case Syntax::Kind::keyword: return syntax.name + "=" + inner;
    case Syntax::Kind::flow: return "flow(" + inner + ")";
    case Syntax::Kind::nowhere: return "_";
    case Syntax::Kind::negation: return "(-" + inner + ")";
    case Syntax::Kind::logical_not: return "(!" + inner + ")";
    default: return syntax.name + "(" + inner + ")";
  }
}

std::string repeated(const std::string& text, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) all += text;
  return all;
}

TEST(ParsedExpressions, GroupAsInMathematics) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"a - b + c * d / e", "(a-b+(c*d/e))"},
      {"-x^2", "(-(x^2))"},
      {"a ^ b ** -c * d", "((a^(b^(-c)))*d)"},
      {"a < t <= b or not c > 1 and d", "((a<t<=b)|((!(c>1))&d))"},
      {"peak(I, 2, from = .5, to = 1_000)", "peak(I,2,from=0.5,to=1000)"},
      {"sum(C[a, \"0-4\"] for a in age, r in risk)", "sum(C[a,'0-4'];a:age;r:risk)"},
      {"flow(-> S[a]) - flow(I ->) + r0()", "(flow(_,S[a])-flow(I,_)+r0())"},
      {"β·S × I\u00A0− 1e−3 ÷ x²", "((β*S*I)-(0.001/(x^2)))"},
      {"2×10⁻⁴ ≤ R₀ ≠ I[“old”]", "((2*(10^-4))<=R0!=I['old'])"},
      {"\u00B5 + e\u0301 + 𝛽", "(\u03BC+\u00E9+β)"},
  };
  for (const auto& [text, tree] : cases) EXPECT_EQ(spelt(parse_expression(passage_of(text))), tree);
}

TEST(ParsedEquations, ReadEveryKindOfStatement) {
  const auto statements = parse_equations(passage_of(R"(
    N = (S    # a bracket, or an operator, continues the line
         + I) *
        2
    for a in age, r in risk: S[a, r] → I[a, r] : q
    R -> S after gamma(5, 2)
    dX[a]/dt = 1
    next(Y) = 2
    I -> : 3)"));
  using Kind = Statement::Kind;
  std::vector<std::pair<Kind, std::string>> found;
  found.reserve(statements.size());
  for (const Statement& s : statements) {
    found.emplace_back(s.kind, spelt(s.source) + " " + spelt(s.target) + " " + spelt(s.value));
  }
  const decltype(found) expected = {{Kind::definition, "_ N ((S+I)*2)"},
                                    {Kind::flow, "S[a,r] I[a,r] q"},
                                    {Kind::waning, "R S gamma(5,2)"},
                                    {Kind::derivative, "_ X[a] 1"},
                                    {Kind::next, "_ Y 2"},
                                    {Kind::flow, "I _ 3"}};
  ASSERT_EQ(found, expected);
  EXPECT_EQ(statements[1].loops.size(), 2U);
  EXPECT_EQ(text_at(statements[3].target.place), "X[a]");
  EXPECT_EQ(text_at(statements[2].place), "R -> S after gamma(5, 2)");
}

TEST(ParsedEquations, ExplainTypicalSlips) {
  const std::vector<std::array<std::string, 3>> cases = {
      {"S -> I : beta S I", "e:1:15:", "to multiply, write `beta * S`"},
      {"y = 2x", "e:1:6:", "write `2 * x`"},
      {"S' = -b", "e:1:2:", "`dS/dt = ...`"},
      {"d/dt S = -b", "e:1:1:", "`dS/dt = ...`"},
      {"N == S + I", "e:1:3:", "a single `=`"},
      {"y = if(I = 0, 1, 2)", "e:1:8:", "write `==`"},
      {"S -> I beta * S", "e:1:8:", "expected `:`"},
      {"for a in age N[a] = 1", "e:1:14:", "expected `:`"},
      {"a = 1\nb = (2 * (a + 1)\nc = 3", "e:2:5:", "never closed"},
      {"a = 1\n  + 2", "e:2:3:", "end of the line above"},
      {"a = 1 *", "e:1:8:", "nothing follows"},
      {"a = 0,5", "e:1:6:", "as in 0.5"},
      {"a = 1 +\nS -> I : 2", "e:1:7:", "nothing follows this `+`"},
      {"S + I -> I : b", "e:1:3:", "one source"},
      {"a = 1e999", "e:1:5:", "out of range"},
      {"R -> S after 10", "e:1:14:", "`fixed(duration)`"},
  };
  for (const auto& slip : cases) {
    EXPECT_THAT([&] { parse_equations(passage_of(slip[0])); },
                ThrowsMessage<InputError>(AllOf(HasSubstr(slip[1]), HasSubstr(slip[2]))));
  }
}

TEST(ParsedExpressions, MayBeLongButNotEndlesslyDeep) {
  EXPECT_EQ(parse_expression(passage_of(repeated("x + ", 20000) + "x")).operands.size(), 20001U);
  for (const std::string opening : {"(", "f(", "f(k=", "-", "+", "not ", "2^"}) {
    const std::string closing = opening.find('(') == std::string::npos ? "" : ")";
    const auto nest = [&](int depth) {
      return parse_expression(
          passage_of(repeated(opening, depth) + "1" + repeated(closing, depth)));
    };
    EXPECT_NO_THROW(nest(190));
    EXPECT_THAT([&] { nest(20000); }, ThrowsMessage<InputError>(HasSubstr("nested more than 200")));
  }
}

}  // namespace
}  // namespace episweep
