// Notices that a condition changes during a step, even if it changes back before the step's end.
#pragma once

#include "kernels/ode/search.hpp"
#include "kernels/ode/watch.hpp"

namespace episweep::ode {

class Crossing {
 public:
  /// Both are moving. `holds_after_restart` is 1 or 0.
  Crossing(Expr condition, Expr holds_after_restart, const Path& path, Builder& builder,
           Watch& watch);

  /// Splits the step up to `reach` where the condition comes nearest to changing, and searches each
  /// part.
  void locate(Packs packs) const { locate_(packs); }

  struct Change {
    Variable found;
    Variable before;       // a `theta` just before it
    Variable after;        // and just after
    Variable held_before;  // whether the condition held
  };
  std::array<Change, 2> changes;  // in the order of time
  Variable is_suspected;
  Variable held;  // as the step began
  Exprs reads;    // all that `locate` reads is in these

 private:
  Kernel locate_;
};

}  // namespace episweep::ode
