#include "kernels/ode/step.hpp"

#include <algorithm>

#include "kernels/expr/approximate.hpp"

namespace episweep::ode {

Step::Step(const Problem& problem, Builder& builder)
    : time(problem.system.time),
      symbols(problem.system.symbols()),
      rates(problem.system.rates()),
      t(builder.variable()),
      t_new(builder.variable()),
      h(builder.variable()),
      y(builder.variables(symbols.size())),
      y_new(builder.variables(symbols.size())),
      slope(make_slopes(builder)),
      slope_new(make_slopes(builder)),
      accepted(builder.variable()),
      stop(builder.variable()),
      theta(builder.variable()),
      reach(builder.variable()),
      fault(builder.variable()),
      function_error_(has_fixed_steps(problem) ? 0 : 0.01 * problem.settings.rtol),
      quick_rates_(quickened(rates)) {
  if (problem.system.is_discrete) {
    slope = slope_new = Exprs(symbols.size(), 0);
    return;
  }
  for (std::size_t i = 0; i < y.size(); ++i) {
    if (rates[i].is(0)) y[i] = y_new[i];
  }
  constexpr std::size_t most_fused_nodes = 1500;
  if (expr::nodes_under(rates).size() <= most_fused_nodes) return;
  arguments_ = builder.variables(y.size() + 1);
  shared_rates_ = assign(make_slopes(builder),
                         rates_at(arguments_.back(), {arguments_.begin(), arguments_.end() - 1}));
}

Exprs Step::quickened(const Exprs& values) const {
  return function_error_ > 0 ? expr::inline_functions(values, function_error_) : values;
}

bool Step::has_light_rates() const {
  return shared_rates_.empty() && std::ranges::none_of(expr::nodes_under(quick_rates_),
                                                       lanes::is_library_function, &expr::Node::op);
}

void Step::evaluate(const Exprs& slopes, Expr some_time, const Exprs& some_state,
                    std::vector<Program>& stages) const {
  if (shared_rates_.empty()) {
    stages.push_back(assign(slopes, rates_at(some_time, some_state)));
    return;
  }
  Exprs values = some_state;
  values.push_back(some_time);
  Exprs targets = slopes;
  std::erase_if(targets, [](Expr slope_variable) { return slope_variable.is_constant(); });
  stages.insert(stages.end(),
                {{arguments_, values}, shared_rates_, {targets, shared_rates_.targets}});
}

void Step::arrive(const Exprs& end, std::vector<Program>& stages) const {
  const std::size_t first = stages.size();
  evaluate(slope_new, t_new, end, stages);
  stages[first].set(assign(y_new, end));
}

Exprs Step::make_slopes(Builder& builder) const {
  Exprs slopes = builder.variables(rates.size());
  for (std::size_t i = 0; i < rates.size(); ++i) {
    if (rates[i].is(0)) slopes[i] = 0;
  }
  return slopes;
}

expr::Substitution Step::at(Expr some_time, const Exprs& some_state) const {
  return expr::Substitution().set(time, some_time).set(symbols, some_state);
}

Program assign(const Exprs& targets, const Exprs& values) {
  Program program;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (!targets[i].is_constant() && !targets[i].same_as(values[i])) {
      program.set(targets[i], values[i]);
    }
  }
  return program;
}

}  // namespace episweep::ode
