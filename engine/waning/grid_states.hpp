// How the ODE solver and the ledgers of `renewal` and `transport` share a compartment. The solver
// adds up what enters and is removed; at each tick of its clock, the ledger takes that over and
// hands back the flow of departures until the next.
#pragma once

#include "engine/waning/mechanism.hpp"

namespace episweep {

/// What the solver tells of one compartment, as expressions or as numbers.
template <class Number>
struct GridReport {
  Number members;
  Number kept;        // the share that escaped removal since the last report
  Number entered;     // during this step, and not removed
  Number age_moment;  // the same, each times their age in steps
  Number newcomers;   // those who came all at once, just now
};

/// What the ledger answers.
template <class Number>
struct GridOrders {
  Number flow_at_end;
  Number flow_slope;
  Number early_rate;  // per head, for those who entered during this step
  Number released;
};

/// The questions are the point's slot, the time and the ticks so far, and then a report for each
/// compartment on the grid. The answers are the next time to ask and the ticks, and then orders.
inline constexpr std::size_t clock_questions = 3;
inline constexpr std::size_t clock_answers = 2;
inline constexpr std::size_t report_size = sizeof(GridReport<double>) / sizeof(double);
inline constexpr std::size_t orders_size = sizeof(GridOrders<double>) / sizeof(double);

class GridStates {
 public:
  /// Adds two inputs to the system: the step, and the point's slot among those being solved.
  GridStates(ode::System& system, bool is_first_order);

  Mechanism add(std::size_t waning, const Form& form, const Stay& stay, std::size_t compartment);

  /// By waning; zero for those that are not on the grid or have no jumps.
  Exprs released(std::size_t waning_count) const;
  /// Changes the states' `values` after an event, so that the ledgers hear of it at once.
  void report(const Exprs& stayed, Exprs& values) const;
  /// Once the mechanisms' states are in the system. `on_release` holds the changes that `released`
  /// brings, and the others are by waning: who stays of those, and the cohorts at the start.
  void add_clock(ode::Event on_release, const Exprs& stayed, const Exprs& cohorts);

 private:
  struct Part {
    std::size_t waning = 0;
    bool has_jumps = false;
    GridReport<Expr> report;
    GridOrders<Expr> held;
    GridOrders<Expr> orders;
  };

  Expr add_held(Expr initial);
  std::size_t index_of(Expr symbol) const;

  ode::System& system_;
  bool is_first_order_;
  Expr step_;
  Expr slot_;
  Expr alarm_;
  Expr ticks_;
  std::vector<Part> parts_;
};

}  // namespace episweep
