// The input is tried as equations, as an expression, as a reference and as an arrow.
#include <cmath>

#include "engine/study/parse.hpp"
#include "engine/text/decode.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace episweep {
namespace {

void check_tree(const Syntax& syntax) {
  check_place(syntax.place);
  demand(std::isfinite(syntax.number), "a number is finite");
  const bool is_run = syntax.kind == Syntax::Kind::chain || syntax.kind == Syntax::Kind::comparison;
  demand(syntax.operators.size() == (is_run ? syntax.operands.size() - 1 : 0),
         "operators stand between operands");
  for (const Syntax& operand : syntax.operands) check_tree(operand);
}

void parse_in_every_way(const Passage& passage) {
  parse_or_refuse([&] { check_tree(parse_expression(passage)); });
  parse_or_refuse([&] { check_tree(parse_reference(passage)); });
  parse_or_refuse([&] { check_place(parse_arrow(passage).place); });
  for (const Statement& statement : parse_equations(passage)) {
    check_place(statement.place);
    for (const Syntax* part : {&statement.source, &statement.target, &statement.value}) {
      check_tree(*part);
    }
  }
}

}  // namespace

void fuzz_expression(std::string_view input) {
  parse_or_refuse([&] {
    std::vector<Diagnostic> warnings;
    const auto source = decode_text("expression", input, warnings);
    parse_in_every_way({source->text, {source, 0, source->text.size()}});
  });
}

}  // namespace episweep
