// An initial value problem, and what to record of its solution. Every expression may use the
// inputs; those marked "moving" may also use time and the states.
#pragma once

#include <functional>
#include <optional>

#include "kernels/expr/graph.hpp"
#include "kernels/ode/method.hpp"

namespace episweep::ode {

using expr::Expr;
using expr::Exprs;

struct State {
  Expr symbol;
  Expr initial;
  Expr rate;  // moving; in discrete time, the next value
  bool is_nonnegative = false;
  /// It may become vanishingly small and still matter. If no state is so marked, any may be.
  bool is_seed = false;
  /// Moving. Errors are held relative to this too, where it is larger than the state itself: for
  /// a term that matters only as part of a sum.
  Expr typical_size = 0;
  bool is_logarithm = false;  // so its absolute error is what counts
};

struct Event {
  std::optional<Expr> at;
  std::optional<Expr> every;
  std::optional<Expr> when;                       // moving
  std::vector<std::pair<std::size_t, Expr>> set;  // state, and its value from the old state
  Expr overdraws = 0;  // moving: whether that takes more than there is. The solver works it out

  /// If there are questions (moving), this is the system's one clock. Its `at` is a state of rate
  /// 0, which events move on, and its `set` may use the `answers`: variables that the worker's
  /// `Consultant` fills. It comes after any other events at the same time.
  Exprs questions;
  Exprs answers;
};

using Consultant =
    std::function<void(std::span<const double> questions, std::span<double> answers)>;

struct System {
  expr::Graph* graph = nullptr;
  Exprs inputs;
  Expr time;
  Expr start = 0;
  Expr until = 0;
  bool is_discrete = false;
  std::vector<State> states;
  std::vector<Event> events;

  Exprs symbols() const;
  Exprs rates() const;
};

/// One result. It is NaN where it does not exist.
struct Probe {
  enum class Kind {
    initial,
    final,
    at,
    series,  // one value for each of `Problem::times`
    peak,
    peak_time,
    peak_count,
    trough,
    trough_time,
    integral,
    mean,
    first_time,
    last_time,
  };

  Kind kind = Kind::final;
  Expr subject;                  // moving
  std::optional<Expr> argument;  // the time of `at`, or the rank of a peak
  std::optional<Expr> from;
  std::optional<Expr> to;
};

struct Settings {
  Method method = Method::automatic;
  double rtol = 1e-6;
  std::optional<double> atol;
  std::optional<Expr> step;  // of the fixed-step methods
  std::optional<double> max_step;
  std::optional<std::size_t> max_steps;
};

struct Problem {
  System system;
  std::vector<Probe> probes;
  std::vector<double> times;  // ascending
  Settings settings;
};

/// Replaces expressions by what `pass` makes of them. It gets them all at once, to share its work.
void transform(const std::vector<Expr*>& places, const std::function<Exprs(const Exprs&)>& pass);

}  // namespace episweep::ode
