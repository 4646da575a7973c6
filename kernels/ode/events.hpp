// Sudden changes of state, and the conditions that cut a step short.
#pragma once

#include "kernels/ode/block.hpp"
#include "kernels/ode/clock.hpp"
#include "kernels/ode/crossing.hpp"
#include "kernels/ode/transforms/prepared.hpp"

namespace episweep::ode {

class Events {
 public:
  Events(const Prepared& problem, const Path& path, Builder& builder, Watch& watch);

  bool empty() const { return round_.empty() && !clock_; }

  /// Sets `reach` and `is_triggered` in the lanes whose step holds a change of some trigger.
  void locate(Block& block, const Lanes& stepped, Lanes& scratch) const;
  /// Moves the new end of such lanes back to the change.
  void cut_short(Block& block, const Lanes& triggered) const { block.run(cut_short_, triggered); }
  /// Applies the events that are due, and any that those set off. May set `fault`.
  void fire(Block& block, const Lanes& stopped) const;

  Variable is_triggered;
  Variable firings;     // counts those of the events that have a condition
  Expr has_bad_timing;  // of the inputs

 private:
  struct Trigger {
    Crossing crossing;
    Kernel shorten;
  };

  void add_trigger(Expr condition, Expr state, const Path& path, Builder& builder, Watch& watch);
  Expr is_due(const Event& event, const Prepared& problem, const Path& path, Builder& builder,
              Watch& watch, Program& firing);

  Variable fault_;
  Variable has_fired_;
  std::vector<Trigger> triggers_;
  Kernel cut_short_;
  Kernel round_;
  std::optional<Clock> clock_;
};

}  // namespace episweep::ode
