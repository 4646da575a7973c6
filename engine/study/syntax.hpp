// Expressions and statements as the user wrote them. No name in them is resolved yet.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/diagnostics/place.hpp"

namespace episweep {

/// A name or a label. Its text is normalised, so that two that look alike compare equal.
struct Word {
  std::string text;
  Place place;
};

/// `a in age`.
struct Loop {
  Word variable;
  Word grouping;
};

enum class Operator : std::uint8_t {
  add,
  subtract,
  multiply,
  divide,
  power,
  logical_and,
  logical_or,
  less,
  less_equal,
  greater,
  greater_equal,
  equal,
  not_equal,
};

/// An expression. A run of operators is one node, so a tree is only as deep as its brackets
/// (`limits::nesting`) and is safe to walk by recursion. `text_at(place)` is the text as written.
struct Syntax {
  enum class Kind : std::uint8_t {
    number,       // `number`, finite
    name,         // `name`, also `t`, `pi` and `reff`; `operands` are its indices, if any
    label,        // `"child"`, in `name`. An index is a label, or a name without indices
    call,         // `name(operands...)`; any `keyword` operands come last
    keyword,      // the argument `name = operands[0]`
    sum,          // `sum(operands[0] for loops...)`; a plain `sum(I)` is a call
    flow,         // `flow(operands[0] -> operands[1])`, each a `name` or `nowhere`
    nowhere,      // the open end of a birth or a death
    negation,     // `-operands[0]`
    logical_not,  // `not operands[0]`
    chain,        // folded from the left; `operators[i]` stands before `operands[i + 1]`
    comparison,   // `a < b <= c`, laid out like a chain: every neighbouring pair must hold
  };

  Kind kind = Kind::number;
  Place place;
  double number = 0;
  std::string name;
  std::vector<Syntax> operands;
  std::vector<Operator> operators;
  std::vector<Loop> loops;
};

/// One line of `[model] equations`.
struct Statement {
  enum class Kind : std::uint8_t {
    definition,  // target = value
    flow,        // source -> target : value
    waning,      // source -> target after value, where the value is a call
    derivative,  // dtarget/dt = value
    next,        // next(target) = value
  };

  Kind kind = Kind::definition;
  Place place;
  std::vector<Loop> loops;                       // `for a in age, r in risk:`
  Syntax source{.kind = Syntax::Kind::nowhere};  // a `name` or `nowhere`
  Syntax target{.kind = Syntax::Kind::nowhere};  // likewise
  Syntax value;
};

/// `A -> B` on its own, as in `not_new`. Each end is a `name` or `nowhere`.
struct Arrow {
  Place place;
  Syntax source;
  Syntax target;
};

}  // namespace episweep
