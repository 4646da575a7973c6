#include "kernels/ode/builder.hpp"

#include <unordered_set>

namespace episweep::ode {

Builder::Builder(expr::Graph& graph) : graph_(graph), chosen_(variable()) {}

Variable Builder::variable() {
  const Expr symbol = graph_.variable();
  return {symbol, layout_.row(symbol)};
}

Exprs Builder::variables(std::size_t count) {
  Exprs symbols(count);
  for (Expr& symbol : symbols) symbol = graph_.variable();
  return symbols;
}

Variable Builder::store(Expr value, Program& program) {
  const Variable target = variable();
  program.set(target, value);
  return target;
}

std::vector<Row> Builder::rows_under(const Exprs& values) {
  std::vector<Row> rows;
  for (const expr::Node* node : expr::nodes_under(values)) {
    if (node->op == expr::Op::variable) rows.push_back(layout_.row(Expr(*node)));
  }
  return rows;
}

Program Builder::without_unread(const Program& program) {
  rows_under(program.values);
  Program kept;
  for (std::size_t i = 0; i < program.targets.size(); ++i) {
    if (layout_.has_row(program.targets[i])) kept.set(program.targets[i], program.values[i]);
  }
  return kept;
}

Program Builder::where(Expr condition, Program program) {
  for (std::size_t i = 0; i < program.values.size(); ++i) {
    program.values[i] = select(condition, program.values[i], program.targets[i]);
  }
  return program;
}

Program followed_by(const Program& first, Program second) {
  second.values = expr::Substitution().set(first.targets, first.values)(second.values);
  std::unordered_set<const expr::Node*> overwritten;
  for (const Expr target : second.targets) overwritten.insert(target.node());
  Program both;
  for (std::size_t i = 0; i < first.targets.size(); ++i) {
    if (!overwritten.contains(first.targets[i].node())) both.set(first.targets[i], first.values[i]);
  }
  return both.set(second);
}

}  // namespace episweep::ode
