#include "engine/waning/stay.hpp"

#include <fmt/format.h>

#include "engine/diagnostics/errors.hpp"
#include "kernels/expr/factor.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

Expr per_head(const Flow& flow, const State& state) {
  if (const std::optional<Expr> rate = expr::factor_out(flow.amount, state.symbol)) return *rate;
  throw InputError(
      flow.place, fmt::format("this flow out of `{0}` is not proportional to `{0}`", state.name),
      fmt::format("`{0}` is left by `after`, so its other flows must take members of every age "
                  "alike: write this one as `rate * {0}`",
                  state.name));
}

Stay stay_in(const Model& model, const Waning& waning) {
  const State& state = model.states[waning.from];
  Stay stay;
  for (const Flow& flow : model.flows) {
    if (flow.to == waning.from) stay.entering += flow.amount;
    if (flow.from != waning.from) continue;
    const Expr rate = per_head(flow, state);
    stay.hazard += rate;
    if (flow.to != waning.from) stay.loss += rate;
  }
  for (const Waning& other : model.wanings) {
    if (other.to == waning.from) stay.entering += other.departures;
  }
  return stay;
}

}  // namespace

std::vector<Stay> stays_of(const Model& model) {
  std::vector<Stay> stays;
  for (const Waning& waning : model.wanings) stays.push_back(stay_in(model, waning));
  return stays;
}

}  // namespace episweep
