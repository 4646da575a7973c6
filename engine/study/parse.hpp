// The language of equations and expressions. All throw InputError.
#pragma once

#include <vector>

#include "engine/study/passage.hpp"
#include "engine/study/syntax.hpp"

namespace episweep {

std::vector<Statement> parse_equations(const Passage& passage);
/// Line ends count as spaces.
Syntax parse_expression(const Passage& passage);
/// A name with any indices: `I["child"]`.
Syntax parse_reference(const Passage& passage);
Arrow parse_arrow(const Passage& passage);

}  // namespace episweep
