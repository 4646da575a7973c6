// The members of one compartment by age, on a grid of equal steps. At the start of each step it
// gives the flow of departures, which an ODE solver then integrates along with everything else.
//
// That flow takes the members from the number that the solver has to the number that the history
// says will be left. So nobody is lost, and errors do not pile up in a nearly empty compartment.
#pragma once

#include "kernels/memory/history.hpp"

namespace episweep::memory {

/// What all the ledgers of one curve and step share.
struct AgeGrid {
  enum class Form { renewal, transport };

  AgeGrid(const Curve& curve, double curve_step, std::size_t ages, Form form, bool first_order);

  bool is_first_order = false;
  AgeWeights weights;
  HistoryMaker make_history;
};

/// The flow is `at_end + slope × (time - the step's end)`, less the share removed since it was set.
struct Departures {
  double at_end = 0;
  double slope = 0;
};

class Ledger {
 public:
  /// `unit` is the curve's unit of time. `past` holds earlier steps, youngest first, and
  /// `past_total` all who ever entered. The curve and the grid must outlive it.
  Ledger(const Curve& curve, double unit, const AgeGrid& grid, double step,
         std::span<const Cell> past, double past_total);

  /// Leaves this share of the members of every age.
  void keep(double share);
  /// Some enter all at once. Their age is kept exactly, not rounded to the grid.
  void admit(double time, double amount);

  /// Where the curve jumps, part of such a cohort leaves all at once too.
  double next_release() const;
  double release(double time);

  void end_step(Cell entered);
  void begin_step(double time, double members);

  Departures departures() const { return departures_; }

 private:
  struct Cohort {
    double entry = 0;
    double amount = 0;
    std::size_t jumps_passed = 0;
  };

  double release_time(const Cohort& cohort) const;
  Outlook outlook_of(const Cohort& cohort, double time, double span) const;
  Outlook outlook_of_cells() const;

  const Curve& curve_;
  double unit_;
  const AgeGrid& grid_;
  double step_;

  std::unique_ptr<History> history_;
  OutlookBlock ahead_{};  // from the history, as of the start of the block
  CellBlock block_{};
  std::size_t filled_ = block_steps;
  double kept_in_block_ = 1;
  double kept_in_step_ = 1;

  std::vector<Cohort> cohorts_;
  double ever_entered_ = 0;  // the curve's plateau is a share of these
  double step_end_;
  Departures departures_;
};

}  // namespace episweep::memory
