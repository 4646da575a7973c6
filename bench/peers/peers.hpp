// Other ways to solve the workloads. Each gives one number for every point.
#pragma once

#include <vector>

namespace episweep::bench {

struct Point {
  double first = 0;
  double second = 0;
};

struct Tolerances {
  double relative = 0;
  double absolute = 0;
};

using Answers = std::vector<double>;
using Peer = Answers(const std::vector<Point>& points, Tolerances tolerances);

// Boost.odeint.
extern Peer* const pest_dopri5;
extern Peer* const pest_cash_karp;
extern Peer* const pest_fehlberg78;
extern Peer* const sir_dopri5;
extern Peer* const seasonal_dopri5;
extern Peer* const seasonal_fehlberg78;
extern Peer* const groups_dopri5;
extern Peer* const groups_by_rows;
extern Peer* const groups_fehlberg78;

// SUNDIALS.
Peer pest_cvode, stiff_cvode;

// Loops vectorised by hand, each for one model.
Peer pest_by_hand, lorenz_by_hand;

/// Keeps every multiply-add unit busy, and returns how many operations that was.
double run_peak_arithmetic();

}  // namespace episweep::bench
