#include "engine/model/language/functions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep::planning {
namespace {

using expr::Expr;
using expr::Exprs;

template <Expr (*Apply)(Expr)>
Expr unary(const Exprs& x) {
  return Apply(x[0]);
}

// A constant goes second, where it costs no test for NaN.
template <Expr (*Apply)(Expr, Expr)>
Expr extreme(const Exprs& x) {
  return std::accumulate(x.begin() + 1, x.end(), x[0], [](Expr a, Expr b) {
    return a.is_constant() ? Apply(b, a) : Apply(a, b);
  });
}

Expr common_logarithm(Expr x) {
  return x.is_constant() ? std::log10(x.constant()) : log(x) / std::numbers::ln10;
}

constexpr auto known_functions = std::to_array<Function>({
    {"exp", "exp(x)", unary<expr::exp>},
    {"log", "log(x)", unary<expr::log>},
    {"log10", "log10(x)", unary<common_logarithm>},
    {"sqrt", "sqrt(x)", unary<expr::sqrt>},
    {"abs", "abs(x)", unary<expr::abs>},
    {"min", "min(a, b)", extreme<expr::min_or_nan>, true},
    {"max", "max(a, b)", extreme<expr::max_or_nan>, true},
    {"sin", "sin(x)", unary<expr::sin>},
    {"cos", "cos(x)", unary<expr::cos>},
    {"tanh", "tanh(x)", unary<expr::tanh>},
    {"floor", "floor(x)", unary<expr::floor>},
    {"mod", "mod(x, divisor)", [](const Exprs& x) { return mod(x[0], x[1]); }},
    {"erf", "erf(x)", unary<expr::erf>},
    {"normal_cdf", "normal_cdf(x)", unary<expr::normal_cdf>},
    {"if", "if(condition, then, otherwise)",
     [](const Exprs& x) { return select(x[0], x[1], x[2]); }},
});

std::vector<std::string> argument_names(std::string_view usage) {
  std::vector<std::string> names;
  for (std::size_t start = usage.find('(') + 1; start < usage.size();) {
    const std::size_t end = usage.find_first_of(",)", start);
    names.emplace_back(usage.substr(start, end - start));
    start = end + 2;
  }
  return names;
}

}  // namespace

std::span<const Function> functions() {
  return known_functions;
}

const Function* find_function(std::string_view name) {
  const auto* const found = std::ranges::find(known_functions, name, &Function::name);
  return found == known_functions.end() ? nullptr : found;
}

std::vector<const Syntax*> arguments_of(const Syntax& call, std::string_view usage,
                                        bool takes_more) {
  const std::vector<std::string> names = argument_names(usage);
  const std::size_t given = call.operands.size();
  if (given < names.size() || (given > names.size() && !takes_more)) {
    throw InputError(
        call.place,
        fmt::format("`{}` takes {}{} argument{}, not {}", call.name, takes_more ? "at least " : "",
                    names.size(), names.size() == 1 ? "" : "s", given),
        fmt::format("write it as `{}`{}", usage,
                    takes_more ? "; the extremes over time are `peak` and `trough`" : ""));
  }
  std::vector<const Syntax*> arguments(given);
  for (std::size_t position = 0; position < given; ++position) {
    const Syntax& argument = call.operands[position];
    if (argument.kind != Syntax::Kind::keyword) {
      arguments[position] = &argument;
      continue;
    }
    const std::size_t slot = std::ranges::find(names, argument.name) - names.begin();
    if (slot == names.size()) {
      throw InputError(argument.place,
                       fmt::format("`{}` has no argument `{}`", call.name, argument.name),
                       spelling_hint(argument.name, names));
    }
    if (arguments[slot] != nullptr) {
      throw InputError(argument.place, fmt::format("`{}` is given twice", argument.name),
                       fmt::format("write it as `{}`", usage));
    }
    arguments[slot] = &argument.operands.front();
  }
  return arguments;
}

}  // namespace episweep::planning
