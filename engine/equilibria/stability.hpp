// The leading eigenvalue at a rest state, and what its sign is worth.
#pragma once

#include <cmath>

#include "engine/equilibria/totals.hpp"

namespace episweep {

/// In the order of the labels of `stability`.
enum class Stability { absent, stable, unstable, marginal };

struct Leading {
  Status status = Status::ok;
  Stability stability = Stability::absent;
  double value = NAN;   // the real part; in discrete time, the modulus
  double period = NAN;  // NaN if it does not oscillate
};

/// Linearises the equations of some states. Any thread may use it.
class Linearisation {
 public:
  Linearisation(const Dynamics& dynamics, const Indices& states);

  /// For each row of `inputs` and `states`. Directions along its `totals` are left out.
  std::vector<Leading> operator()(const Matrix& inputs, const Matrix& states,
                                  const std::vector<Totals>& totals) const;

  /// Adds to `totals` that the state at `position` is to stay as it is.
  void leave_out(std::size_t position, Totals& totals) const;

 private:
  Leading leading(std::span<const double> values, const Totals& totals) const;

  std::size_t size_;
  bool is_discrete_;
  std::vector<Delay> delays_;
  Formulas values_at_;
};

}  // namespace episweep
