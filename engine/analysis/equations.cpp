#include "engine/analysis/equations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "engine/study/study.hpp"

namespace episweep {
namespace {

// On one line, and without comments.
std::string written(const Syntax& syntax) {
  if (syntax.kind == Syntax::Kind::nowhere) return "";
  std::istringstream lines{std::string(text_at(syntax.place))};
  std::vector<std::string> words;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream rest(line.substr(0, line.find('#')));
    for (std::string word; rest >> word;) words.push_back(word);
  }
  return fmt::format("{}", fmt::join(words, " "));
}

std::string term_of(const Statement& flow) {
  if (flow.kind == Statement::Kind::waning) {
    return fmt::format("[{} leaving after {}]", written(flow.source), written(flow.value));
  }
  const auto is_product = [](Operator op) {
    return op == Operator::multiply || op == Operator::divide || op == Operator::power;
  };
  const bool is_bare = flow.value.kind != Syntax::Kind::negation &&
                       std::ranges::all_of(flow.value.operators, is_product);
  return is_bare ? written(flow.value) : "(" + written(flow.value) + ")";
}

std::string loops_of(const Statement& statement) {
  std::vector<std::string> loops;
  for (const Loop& loop : statement.loops) {
    loops.push_back(loop.variable.text + " in " + loop.grouping.text);
  }
  return loops.empty() ? "" : fmt::format("for {}: ", fmt::join(loops, ", "));
}

}  // namespace

std::vector<std::string> derived_equations(const Study& study) {
  const bool is_discrete = study.model.is_discrete;
  std::vector<std::string> lines;
  std::vector<std::pair<std::string, std::string>> balances;
  const auto add = [&](const Statement& flow, const Syntax& end, bool is_gain) {
    const std::string name = written(end);
    if (name.empty()) return;
    const std::string left =
        loops_of(flow) + (is_discrete ? "next(" + name + ")" : "d" + name + "/dt");
    auto balance = std::ranges::find(balances, left, [](const auto& pair) { return pair.first; });
    if (balance == balances.end())
      balance = balances.emplace(balance, left, is_discrete ? name : "");
    std::string& right = balance->second;
    right += right.empty() ? (is_gain ? "" : "-") : (is_gain ? " + " : " - ");
    right += term_of(flow);
  };

  for (const Statement& statement : study.model.equations) {
    using enum Statement::Kind;
    if (statement.kind == flow || statement.kind == waning) {
      add(statement, statement.source, false);
      add(statement, statement.target, true);
      continue;
    }
    const std::string name = written(statement.target);
    const std::string left = statement.kind == definition   ? name
                             : statement.kind == derivative ? "d" + name + "/dt"
                                                            : "next(" + name + ")";
    lines.push_back(loops_of(statement) + left + " = " + written(statement.value));
  }
  for (const auto& [left, right] : balances) lines.push_back(fmt::format("{} = {}", left, right));
  return lines;
}

}  // namespace episweep
