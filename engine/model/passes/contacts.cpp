// States which way each matrix was read, and checks that contacts are mutual.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "engine/model/passes/numbers.hpp"

namespace episweep::planning {
namespace {

/// What the flows of new infections use, directly or through definitions.
struct Transmission {
  std::unordered_set<std::string> names;
  bool divides_by_group = false;  // so a matrix counts contacts per person, not per pair
};

void follow(const Names& names, const Syntax& syntax, bool is_divisor, Transmission& found,
            std::vector<std::string>& pending) {
  if (syntax.kind == Syntax::Kind::name) {
    const Family* family = names.find(syntax.name);
    if (family != nullptr && is_divisor && !syntax.operands.empty()) found.divides_by_group = true;
    if (found.names.insert(syntax.name).second) pending.push_back(syntax.name);
    return;
  }
  for (std::size_t index = 0; index < syntax.operands.size(); ++index) {
    const bool divides = syntax.kind == Syntax::Kind::chain && index > 0 &&
                         syntax.operators[index - 1] == Operator::divide;
    follow(names, syntax.operands[index], is_divisor || divides, found, pending);
  }
}

Transmission transmission_of(const Draft& draft) {
  // Without `infected`, any flow may be one of infection.
  const auto is_infected = [&](const Syntax& end) {
    const Family* family = draft.names.find(end.name);
    return family != nullptr && draft.model.states[family->first_state].is_infected;
  };
  Transmission found;
  std::vector<std::string> pending;
  std::unordered_map<std::string, std::vector<const Syntax*>> formulas;
  for (const Study::Setting& setting : draft.study.parameters) {
    if (setting.over.empty()) formulas[setting.name.text].push_back(&setting.values.front());
  }
  for (const Statement& statement : draft.study.model.equations) {
    if (statement.kind == Statement::Kind::definition) {
      formulas[statement.target.name].push_back(&statement.value);
    } else if (statement.source.name != statement.target.name &&
               (draft.study.model.infected.empty() || is_infected(statement.target))) {
      follow(draft.names, statement.value, false, found, pending);
    }
  }
  while (!pending.empty()) {
    const std::string name = std::move(pending.back());
    pending.pop_back();
    for (const Syntax* formula : formulas[name])
      follow(draft.names, *formula, false, found, pending);
  }
  return found;
}

std::vector<double> at_first_point(const Plan& plan, const Exprs& values) {
  std::vector<double> numbers;
  for (const Expr value : values) {
    const Expr number = at_point(plan, value, 0);
    numbers.push_back(number.is_constant() ? number.constant() : NAN);
  }
  return numbers;
}

std::vector<double> starting_sizes(const Draft& draft, std::size_t grouping) {
  const Groups& groups = draft.names.groups;
  // What a past inflow has built up is not known yet, but cancels in `S = "size - V"`.
  expr::Substitution without_past;
  for (const Waning& waning : draft.model.wanings) without_past.set(waning.built_up, 0);
  std::vector<double> sizes(groups.groupings[grouping].size());
  for (const Family& family : draft.names.families) {
    if (family.kind != Family::Kind::state) continue;
    const std::size_t slot = std::ranges::find(family.shape, grouping) - family.shape.begin();
    for (std::size_t element = 0; slot < family.shape.size() && element < family.values.size();
         ++element) {
      const State& state = draft.model.states[family.first_state + element];
      sizes[groups.members_of(family.shape, element)[slot].position] +=
          at_first_point(draft.plan, {without_past(state.initial)}).front();
    }
  }
  return sizes;
}

/// Contacts between two groups, as counted by each. `imbalance` is over all pairs, from 0 to 1.
struct Balance {
  double imbalance = 0;
  std::size_t row = 0;  // the pair that differs most
  std::size_t column = 0;
};

Balance balance_of(const std::vector<double>& matrix, const std::vector<double>& sizes,
                   bool is_transposed) {
  const std::size_t count = sizes.size();
  Balance balance;
  double total = 0;
  double worst = 0;
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = a + 1; b < count; ++b) {
      if (sizes[a] == 0 || sizes[b] == 0) continue;
      const double there = sizes[is_transposed ? b : a] * matrix[a * count + b];
      const double back = sizes[is_transposed ? a : b] * matrix[b * count + a];
      const double gap = std::abs(there - back);
      total += there + back;
      balance.imbalance += gap;
      if (gap > worst) std::tie(worst, balance.row, balance.column) = std::tuple(gap, a, b);
    }
  }
  balance.imbalance = total > 0 ? balance.imbalance / total : 0;
  return balance;
}

void check_reciprocity(Draft& draft, const Family& family, const std::vector<double>& matrix) {
  // Counts that differ by half. Surveys are commonly off by a fifth.
  constexpr double tolerated = 0.2;
  const std::vector<double> sizes = starting_sizes(draft, family.shape[0]);
  const auto [imbalance, a, b] = balance_of(matrix, sizes, false);
  if (!(imbalance > tolerated)) return;
  const std::vector<std::string>& labels = draft.names.groups.groupings[family.shape[0]].labels;
  const bool is_better_transposed = balance_of(matrix, sizes, true).imbalance < imbalance / 2;
  draft.warn(family.place,
             fmt::format("`{0}` is far from reciprocal: `{1}` has {3:.6g} contacts with `{2}` in "
                         "all, but `{2}` has {4:.6g} with `{1}`",
                         family.name, labels[a], labels[b], sizes[a] * matrix[a * sizes.size() + b],
                         sizes[b] * matrix[b * sizes.size() + a]),
             is_better_transposed
                 ? "it fits the groups' sizes better transposed: row a should hold the contacts of "
                   "one member of a"
                 : "check that the matrix belongs to a population with these group sizes");
}

}  // namespace

void review_contacts(Draft& draft) {
  const Groups& groups = draft.names.groups;
  if (groups.groupings.empty()) return;
  const Transmission transmission = transmission_of(draft);
  for (const Study::Setting& setting : draft.study.parameters) {
    if (setting.over.size() != 2) continue;
    const Family& family = *draft.names.find(setting.name.text);
    const std::vector<double> matrix = at_first_point(draft.plan, family.values);
    const Axis& columns = groups.groupings[family.shape[1]];
    const std::size_t shown = std::min<std::size_t>(1, columns.size() - 1);
    draft.plan.notes.push_back(fmt::format(
        R"({0}[a, b] is row a, column b: {0}["{1}", "{2}"] = {3:.6g}.)", family.name,
        groups.groupings[family.shape[0]].labels.front(), columns.labels[shown], matrix[shown]));
    if (family.shape[0] == family.shape[1] && transmission.divides_by_group &&
        transmission.names.contains(family.name)) {
      check_reciprocity(draft, family, matrix);
    }
  }
}

}  // namespace episweep::planning
