// Newton's method from many starts, one to a lane.
#pragma once

#include "engine/equilibria/newton_step.hpp"
#include "engine/equilibria/totals.hpp"

namespace episweep {

/// What a point's starts have in common. Each member has a row or an element for each point.
struct Setting {
  Matrix inputs;
  Matrix sizes;   // those of `population_sizes`
  Matrix anchor;  // a state at which the totals have their values
  std::vector<Totals> totals;
};

struct Attempts {
  Indices points;
  Matrix states;  // each start, and then where it ended
  std::vector<Ending> endings;
  std::vector<bool> is_damped;  // may be left empty
  Matrix shunned;               // a root for each to keep away from; may be left empty

  void add(std::size_t point, std::span<const double> start) {
    points.push_back(point);
    states.append_row(start);
  }
};

/// Any thread may use it.
class Newton {
 public:
  /// For the listed states. The others count as zero, and are left as they are.
  Newton(const Dynamics& dynamics, const Indices& states);

  void operator()(const Setting& setting, Attempts& attempts) const;

 private:
  void load(const Setting& setting, const Attempts& attempts, std::size_t attempt,
            lanes::Frame& frame, std::size_t lane) const;
  void impose_totals(const Setting& setting, std::size_t point, lanes::Frame& frame,
                     std::size_t lane) const;

  Indices states_;
  lanes::FrameLayout layout_;
  lanes::Kernel linearise_;
  lanes::Kernel advance_;
  std::vector<lanes::Row> augmented_rows_;
  std::vector<lanes::Row> input_rows_;
  std::vector<lanes::Row> state_rows_;
  std::vector<lanes::Row> size_rows_;
  std::vector<lanes::Row> shunned_rows_;
  lanes::Row iteration_row_{};
  lanes::Row damping_row_{};
  lanes::Row closest_row_{};
  lanes::Row ending_row_{};
};

}  // namespace episweep
