#include "engine/waning/pooling.hpp"

#include <algorithm>
#include <utility>

#include "engine/waning/extend.hpp"
#include "kernels/expr/derivative.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep {
namespace {

struct Pair {
  std::size_t kept = 0;  // wanings
  std::size_t merged = 0;
};

bool wane_alike(const Model& model, const std::vector<Stay>& stays, Pair pair) {
  const Waning& a = model.wanings[pair.kept];
  const Waning& b = model.wanings[pair.merged];
  const auto is_either = [&](std::optional<std::size_t> state) {
    return state == a.from || state == b.from;
  };
  for (const Event& event : model.events) {
    if (std::ranges::any_of(event.set, [&](const auto& change) { return is_either(change.first); }))
      return false;
  }
  return a.to == b.to && !is_either(a.to) && is_same_law(a.law, b.law) &&
         stays[pair.kept].hazard.same_as(stays[pair.merged].hazard) &&
         stays[pair.kept].loss.same_as(stays[pair.merged].loss) &&
         model.states[a.from].is_infected == model.states[b.from].is_infected;
}

// Everything that could tell the two apart.
Exprs witnesses(const ode::Problem& problem, const Model& model, const std::vector<Stay>& stays,
                Pair pair) {
  Exprs roots;
  for (std::size_t i = 0; i < problem.system.states.size(); ++i) {
    const bool is_either =
        i == model.wanings[pair.kept].from || i == model.wanings[pair.merged].from;
    if (!is_either) roots.push_back(problem.system.states[i].rate);
  }
  for (const Flow& flow : model.flows) {
    if (flow.to != flow.from && std::ranges::count(model.wanings, flow.to, &Waning::from) > 0)
      roots.push_back(flow.amount);
  }
  for (const Stay& stay : stays) roots.insert(roots.end(), {stay.hazard, stay.loss});
  for (const ode::Probe& probe : problem.probes) roots.push_back(probe.subject);
  for (const ode::Event& event : problem.system.events) {
    roots.push_back(event.when.value_or(0));
    for (const auto& [state, value] : event.set) roots.push_back(value);
  }
  return roots;
}

// Moving members from one to the other must change no node but the sums that they are part of.
bool count_only_as_sum(Exprs roots, const Model& model, Pair pair) {
  const Waning& a = model.wanings[pair.kept];
  const Waning& b = model.wanings[pair.merged];
  for (const expr::Node* node : expr::nodes_under(roots)) {
    if (node == a.departures.node() || node == b.departures.node()) return false;
    if (node->op == expr::Op::add || node->op == expr::Op::subtract) continue;
    std::ranges::copy(node->inputs(), std::back_inserter(roots));
  }
  const Exprs changes = expr::derivatives_along(
      roots, std::array{model.states[a.from].symbol, model.states[b.from].symbol}, Exprs{1, -1});
  return std::ranges::all_of(changes, [](Expr change) { return change.is(0); });
}

void merge_states(ode::Problem& problem, Model& model, Pair pair) {
  const std::size_t kept = model.wanings[pair.kept].from;
  const std::size_t merged = model.wanings[pair.merged].from;
  std::vector<ode::State>& states = problem.system.states;
  states[kept].initial += states[merged].initial;
  states[kept].rate += std::exchange(states[merged].rate, 0);
  for (Waning& waning : model.wanings) {
    if (waning.to == merged) waning.to = kept;
  }
  std::vector<Expr*> places = user_places(problem);
  for (Flow& flow : model.flows) {
    if (flow.from == merged) flow.from.reset();
    if (flow.to == merged) flow.to = kept;
    places.push_back(&flow.amount);
  }
  ode::transform(places, expr::Substitution().set(states[merged].symbol, 0));
}

// The modes are linear in the past, and a cohort leaves them at zero.
void merge_pasts(Exprs& kept, const Exprs& merged) {
  if (kept.empty()) kept.resize(merged.size());
  for (std::size_t i = 0; i < merged.size(); ++i) kept[i] += merged[i];
}

}  // namespace

void pool_alike(ode::Problem& problem, Model& model, std::vector<FormTerms>& terms) {
  std::vector<Stay> stays = stays_of(model);
  for (std::size_t merged = terms.size(); merged-- > 1;) {
    if (terms[merged].form.kind == Form::Kind::grid) continue;
    for (Pair pair{0, merged}; pair.kept < merged; ++pair.kept) {
      if (!wane_alike(model, stays, pair)) continue;
      if (!count_only_as_sum(witnesses(problem, model, stays, pair), model, pair)) break;
      merge_states(problem, model, pair);
      merge_pasts(terms[pair.kept].past, terms[merged].past);
      model.wanings.erase(model.wanings.begin() + static_cast<std::ptrdiff_t>(merged));
      terms.erase(terms.begin() + static_cast<std::ptrdiff_t>(merged));
      stays = stays_of(model);
      break;
    }
  }
}

}  // namespace episweep
