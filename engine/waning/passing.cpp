#include "engine/waning/passing.hpp"

#include <algorithm>

#include "engine/diagnostics/errors.hpp"
#include "kernels/expr/derivative.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep {
namespace {

Exprs departure_symbols(const Model& model) {
  Exprs symbols;
  for (const Waning& waning : model.wanings) symbols.push_back(waning.departures);
  return symbols;
}

Expr solved_for_itself(Expr value, const Waning& waning) {
  const Expr unknown = waning.departures;
  if (!expr::depends_on(value, unknown)) return value;
  const Expr returning = expr::derivative(value, unknown);
  if (expr::depends_on(returning, unknown)) {
    throw InputError(waning.place, "the flow into this compartment depends on its own departures",
                     "with a curve that starts below 1, such a flow must be in proportion to them");
  }
  return expr::Substitution().set(unknown, 0)(value) / (1 - returning);
}

}  // namespace

Exprs resolve_departures(const Model& model, Exprs departures) {
  std::vector<const expr::Node*> used = expr::nodes_under(departures);
  std::ranges::sort(used);
  for (std::size_t w = 0; w < departures.size(); ++w) {
    const Waning& waning = model.wanings[w];
    if (!std::ranges::binary_search(used, waning.departures.node())) continue;
    departures[w] = solved_for_itself(departures[w], waning);
    departures = expr::Substitution().set(waning.departures, departures[w])(departures);
  }
  return departures;
}

void move_members(const Model& model, const Exprs& departures, Exprs& values) {
  for (std::size_t w = 0; w < departures.size(); ++w) {
    const Waning& waning = model.wanings[w];
    values[waning.from] -= departures[w];
    if (waning.to) values[*waning.to] += departures[w];
  }
}

Exprs Passing::apply(const Exprs& added, const Exprs& released, Exprs& values) const {
  const Exprs flows = departure_symbols(model);
  Exprs moved = expr::derivatives_along(entering, flows, flows);
  for (std::size_t w = 0; w < moved.size(); ++w) {
    moved[w] = (1 - gaining_shares[w]) * (added[w] + moved[w]) + released[w];
  }
  moved = resolve_departures(model, moved);

  const Exprs impulses = expr::derivatives_along(rates, flows, moved);
  for (std::size_t i = 0; i < impulses.size(); ++i) values[i] += impulses[i];
  move_members(model, moved, values);

  Exprs stayed = expr::derivatives_along(entering, flows, moved);
  for (std::size_t w = 0; w < stayed.size(); ++w)
    stayed[w] = gaining_shares[w] * (added[w] + stayed[w]);
  return stayed;
}

void count_impulses_in_integrals(const Model& model, ode::Problem& problem) {
  using Kind = ode::Probe::Kind;
  ode::System& system = problem.system;
  expr::Dependence has_impulses(departure_symbols(model));
  for (ode::Probe& probe : problem.probes) {
    if ((probe.kind != Kind::integral && probe.kind != Kind::mean) || !has_impulses(probe.subject))
      continue;
    const Expr is_inside =
        both(probe.from ? *probe.from <= system.time : 1, probe.to ? system.time < *probe.to : 1);
    const Expr total = system.graph->variable();
    system.states.push_back({total, 0, select(is_inside, probe.subject, 0)});
    const Expr length = min(system.until, probe.to.value_or(system.until)) -
                        max(system.start, probe.from.value_or(system.start));
    probe = {Kind::final, probe.kind == Kind::mean ? total / max(0, length) : total};
  }
}

Expr share_kept(Expr before, Expr after) {
  return select(after < before, max(0, share(after, before)), 1);
}

}  // namespace episweep
