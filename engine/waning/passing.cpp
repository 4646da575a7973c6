#include "engine/waning/passing.hpp"

#include <algorithm>

#include "engine/diagnostics/errors.hpp"
#include "kernels/expr/derivative.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep {
namespace {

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

Passage passage_of(const Model& model, const Exprs& gaining_shares, const Exprs& added,
                   const Exprs& released) {
  const std::vector<Waning>& wanings = model.wanings;
  const auto arriving = [&](std::size_t w, const Exprs& moved) {
    Expr sum = added[w];
    for (std::size_t other = 0; other < wanings.size(); ++other) {
      if (wanings[other].to == wanings[w].from) sum += moved[other];
    }
    return sum;
  };
  Exprs unknowns;
  for (const Waning& waning : wanings) unknowns.push_back(waning.departures);
  Passage passage;
  for (std::size_t w = 0; w < wanings.size(); ++w) {
    passage.moved.push_back((1 - gaining_shares[w]) * arriving(w, unknowns) + released[w]);
  }
  passage.moved = resolve_departures(model, passage.moved);
  for (std::size_t w = 0; w < wanings.size(); ++w) {
    passage.stayed.push_back(gaining_shares[w] * arriving(w, passage.moved));
  }
  return passage;
}

void move_members(const Model& model, const Exprs& moved, Exprs& values) {
  for (std::size_t w = 0; w < moved.size(); ++w) {
    const Waning& waning = model.wanings[w];
    values[waning.from] -= moved[w];
    if (waning.to) values[*waning.to] += moved[w];
  }
}

Expr share_kept(Expr before, Expr after) {
  return select(after < before, max(0, share(after, before)), 1);
}

}  // namespace episweep
