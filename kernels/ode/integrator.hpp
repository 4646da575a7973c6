// One method compiled for one problem: the kernels that a driver runs.
#pragma once

#include "kernels/ode/control.hpp"
#include "kernels/ode/events.hpp"
#include "kernels/ode/record/recorder.hpp"

namespace episweep::ode {

/// How many steps a lane makes between two reviews.
inline constexpr int steps_per_review = 64;

class Integrator {
  Program span_;

 public:
  /// `problem.settings.method` is not `automatic`.
  explicit Integrator(const Problem& original);
  Integrator(const Integrator&) = delete;
  Integrator& operator=(const Integrator&) = delete;

  /// As many as keep a step's rows in the first-level cache.
  std::size_t lane_count() const;

  Builder builder;
  Watch watch;
  Prepared problem;
  Step step;
  Scheme scheme;
  Control control;
  Path path;
  Events events;
  std::vector<std::unique_ptr<Recorder>> recorders;

  std::vector<Row> inputs;
  std::vector<Row> states;  // at the new end
  double max_steps;
  Variable until;
  Variable steps_to_review;
  Variable lowest;  // of the states that may not be negative
  Variable alert;   // after a step: the lane needs the driver
  Variable stiffness;

  Kernel start;    // masked; may set `fault`
  Kernel freeze;   // masked: the switches, and what follows from them
  Kernel restart;  // masked; may set `fault`
  Kernel advance;  // tries one step
  Kernel mend;     // masked: lifts an undershoot to zero, or sets `fault`
  Kernel measure_stiffness;

 private:
  Program start_program();
  Program restart_program();
  Program mend_program();
  Kernel compile_step();
};

}  // namespace episweep::ode
