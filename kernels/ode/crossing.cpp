#include "kernels/ode/crossing.hpp"

namespace episweep::ode {
namespace {

using expr::Op;

constexpr double certain = 1e150;

// Positive where the condition holds, and continuous if its comparisons' sides are.
Expr margin_of(Expr condition) {
  if (condition.is(Op::less) || condition.is(Op::less_equal)) {
    return condition.operand(1) - condition.operand(0);
  }
  if (condition.is(Op::equal) && condition.operand(1).is(0)) {
    return -margin_of(condition.operand(0));
  }
  if (!condition.is(Op::select)) return select(condition, certain, -certain);
  const Expr first = margin_of(condition.operand(0));
  if (condition.operand(2).is(0)) return min(first, margin_of(condition.operand(1)));
  if (condition.operand(1).is(1)) return max(first, margin_of(condition.operand(2)));
  return select(condition.operand(0), margin_of(condition.operand(1)),
                margin_of(condition.operand(2)));
}

}  // namespace

Crossing::Crossing(Expr condition, Expr holds_after_restart, const Path& path, Builder& builder,
                   Watch& watch) {
  const Step& step = path.step;
  const Expr margin = margin_of(condition);
  const Expr trend = path.has_corners ? 0 : path.trend(margin);
  const Expr truth = select(condition, 1, 0);
  reads = path.inside(Exprs{truth, margin, trend, step.reach});

  const auto holds = watch.follow(path.restarted(holds_after_restart), path.at_end(truth), builder);
  held = holds.before;
  Expr suspicion = !equal(holds.before, holds.after);
  Expr middle = step.reach;
  if (!trend.is_constant()) {
    const auto slope = watch.follow(path.restarted(trend), path.at_end(trend), builder);
    const Expr travel = 2 * step.h * (abs(slope.before) + abs(slope.after));
    const Expr has_turned =
        both(!equal(slope.before > 0, slope.after > 0), abs(path.at_end(margin)) <= travel);
    suspicion = either(suspicion, has_turned);

    const Search turn(path.inside(trend > 0), path.inside(trend), path, builder);
    locate_.then(builder.compile(Program().set(turn.low, 0).set(turn.high, step.reach))).then(turn);
    middle = turn.high;
  }
  is_suspected = watch.raise(suspicion, builder);

  const Search search(path.inside(condition), path.inside(margin), path, builder);
  const Exprs bounds{0, middle, step.reach};
  for (std::size_t part = 0; part < changes.size(); ++part) {
    Program keep;
    changes[part] = {builder.store(search.found, keep), builder.store(search.low, keep),
                     builder.store(search.high, keep), builder.store(search.holds_at_low, keep)};
    const Program bracket =
        Program().set(search.low, bounds[part]).set(search.high, bounds[part + 1]);
    locate_.then(builder.compile(bracket)).then(search).then(builder.compile(keep));
  }
}

}  // namespace episweep::ode
