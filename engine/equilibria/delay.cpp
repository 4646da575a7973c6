#include "engine/equilibria/delay.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/points/hash.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep {
namespace {

struct Departure {
  double rate = NAN;
  double slope = NAN;
};

Departure departure_of(const Survival& curve, double hazard) {
  if (!curve.is_valid() || !std::isfinite(hazard)) return {};
  if (hazard == 0 && curve.curve().plateau > 0) return {0, 0};
  const memory::Transform transform = curve.transform(hazard);
  const double stay = transform.value.real();
  return {std::max(1 / stay - hazard, 0.0), -transform.slope.real() / (stay * stay) - 1};
}

// A search asks for the same few at each of its iterations.
Departure remembered_departure(const LawFamily& law, const std::vector<double>& arguments,
                               double hazard) {
  struct Memo {
    std::optional<LawFamily> law;  // held, so that no other law can take its address
    std::vector<double> arguments;
    double hazard = NAN;
    Departure departure;
  };
  thread_local std::array<Memo, 1024> memos;
  const Exprs* const identity = &law.arguments();
  auto key =
      random_bits(std::bit_cast<std::uintptr_t>(identity), std::bit_cast<std::uint64_t>(hazard));
  for (const double value : arguments) key = random_bits(key, std::bit_cast<std::uint64_t>(value));
  Memo& memo = memos[key % memos.size()];
  if (!memo.law || &memo.law->arguments() != identity || memo.arguments != arguments ||
      memo.hazard != hazard) {
    memo = {law, arguments, hazard, departure_of(law.at(arguments), hazard)};
  }
  return memo.departure;
}

}  // namespace

Expr Delay::rate_at_rest() const {
  return rate + slope * (stay.hazard - hazard);
}

lanes::Kernel Delay::compile_rate(Expr hazard_now, lanes::FrameLayout& layout) const {
  expr::Program program;
  for (const Expr argument : law.arguments()) program.set(rate.node()->graph->variable(), argument);
  const std::vector<lanes::Row> argument_rows = layout.rows(program.targets);
  program.set(hazard, hazard_now);

  const std::optional slope_row = slope.is(0) ? std::nullopt : std::optional(layout.row(slope));
  const auto look_up = [family = law, argument_rows, slope_row, hazard_row = layout.row(hazard),
                        rate_row = layout.row(rate)](lanes::Packs packs) {
    std::vector<double> arguments;
    for (const lanes::Pack pack : packs) {
      for (std::size_t lane = 0; lane < lanes::pack_lanes; ++lane) {
        arguments.clear();
        for (const lanes::Row row : argument_rows) arguments.push_back(pack[row][lane]);
        const Departure departure = remembered_departure(family, arguments, pack[hazard_row][lane]);
        pack[rate_row][lane] = departure.rate;
        if (slope_row) pack[*slope_row][lane] = departure.slope;
      }
    }
  };
  return lanes::Kernel(program, layout).then(look_up);
}

std::vector<Delay> delays_of(const Model& model, std::optional<double> fit_tolerance) {
  const std::vector<Stay> stays = stays_of(model);
  expr::Dependence moves(model.state_symbols());
  std::vector<Delay> delays;
  // Equal laws share their curves.
  const auto law_of = [&](std::size_t i) {
    const auto twin = std::ranges::find_if(delays, [&](const Delay& delay) {
      const auto earlier = std::ranges::find(model.wanings, delay.from, &Waning::from);
      return is_same_law(earlier->law, model.wanings[i].law);
    });
    return twin == delays.end() ? LawFamily(model, model.wanings[i].law, fit_tolerance) : twin->law;
  };
  for (std::size_t i = 0; i < stays.size(); ++i) {
    const Waning& waning = model.wanings[i];
    if (waning.law.kind == Law::Kind::exponential) continue;
    expr::Graph& graph = *model.graph;
    delays.push_back({waning.from, waning.departures, stays[i], law_of(i), graph.variable(),
                      graph.variable(), moves(stays[i].hazard) ? graph.variable() : Expr(0)});
  }
  return delays;
}

}  // namespace episweep
