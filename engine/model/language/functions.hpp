// The mathematical functions, and the arguments of calls.
#pragma once

#include <span>

#include "engine/study/syntax.hpp"
#include "kernels/expr/graph.hpp"

namespace episweep::planning {

struct Function {
  std::string_view name;
  std::string_view usage;
  expr::Expr (*apply)(const expr::Exprs& arguments);
  bool takes_more = false;  // any number of arguments beyond those of `usage`
};

std::span<const Function> functions();
/// Null if there is none.
const Function* find_function(std::string_view name);

/// The arguments of `call` in the order of `usage`, such as `gamma(mean, shape)`. They may be
/// given by position or by those names.
std::vector<const Syntax*> arguments_of(const Syntax& call, std::string_view usage,
                                        bool takes_more = false);

}  // namespace episweep::planning
