#include "kernels/ode/search.hpp"

#include <algorithm>

namespace episweep::ode {

Search::Search(Expr condition, Expr guide, const Path& path, Builder& builder)
    : low(builder.variable()),
      high(builder.variable()),
      found(builder.variable()),
      holds_at_low(builder.variable()),
      is_open_(builder.variable()) {
  const Expr theta = path.step.theta;
  Program evaluate;
  const Expr holds = builder.store(select(condition, 1, 0), evaluate);
  const Expr value = builder.store(guide, evaluate);
  const Expr low_value = builder.variable();
  const Expr high_value = builder.variable();
  const Expr last_side = builder.variable();
  const Expr turns = builder.variable();
  root = select(abs(low_value) <= abs(high_value), low, high);

  // Halving takes over, every other turn, if the guide proves poor.
  constexpr double patience = 10;
  const Expr width = high - low;
  const Expr share = low_value / (low_value - high_value);
  const Expr is_trusted = both(share >= 0, either(turns < patience, mod(turns, 2)));
  const Expr guess = low + width * select(is_trusted, share, 0.5);
  const double margin = path.precision / 2;
  const Program propose = Program()
                              .set(is_open_, both(found, width > path.precision))
                              .set(theta, max(low + margin, min(high - margin, guess)))
                              .set(turns, turns + 1);

  const Expr is_before = equal(holds, holds_at_low);
  const Expr gain = 1 - value / select(is_before, low_value, high_value);
  const Expr damping = select(equal(is_before, last_side), select(gain > 0, gain, 0.5), 1);
  const Program shrink = Program()
                             .set(low, select(is_before, theta, low))
                             .set(high, select(is_before, high, theta))
                             .set(low_value, select(is_before, value, damping * low_value))
                             .set(high_value, select(is_before, damping * high_value, value))
                             .set(last_side, is_before);

  const Kernel evaluation = builder.compile(evaluate);
  const Program take_low =
      Program().set(low_value, value).set(holds_at_low, holds).set(theta, high);
  const Program take_high =
      Program().set(high_value, value).set(found, !is_before).set(last_side, -1).set(turns, 0);
  begin_.then(builder.compile(Program().set(theta, low)))
      .then(evaluation)
      .then(builder.compile(take_low))
      .then(evaluation)
      .then(builder.compile(followed_by(take_high, propose)));
  narrow_.then(evaluation)
      .then(builder.compile(followed_by(Builder::where(is_open_, shrink), propose)));
}

void Search::operator()(Packs packs) const {
  const auto is_open = [&](lanes::Pack pack) { return lanes::set_lanes(pack[is_open_.row]) != 0; };
  begin_(packs);
  while (std::ranges::any_of(packs, is_open)) narrow_(packs);
}

}  // namespace episweep::ode
