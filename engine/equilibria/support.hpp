// The equilibria in which a given set of infected states is positive.
#pragma once

#include "engine/equilibria/newton.hpp"

namespace episweep {

class Support {
 public:
  Support(const Dynamics& dynamics, const Indices& positive);

  const Indices& positive() const { return positive_; }
  /// The carriers that are zero.
  const Flags& absent() const { return absent_; }
  /// The active states that are not absent.
  const Indices& states() const { return states_; }
  /// The idle states that stand still here.
  const Flags& frozen() const { return frozen_; }

  Setting setting(const Matrix& inputs, const Matrix& sizes, const Matrix& anchor) const;

  /// An attempt counts as converged only at a root of this kind; at any other it has `left`.
  /// Absent states become zero, and idle ones that do not stand still become NaN.
  void solve(const Setting& setting, Attempts& attempts) const;

 private:
  bool is_genuine(std::span<const double> root, std::span<const double> sizes,
                  std::span<const double> checks) const;

  Indices positive_;
  Flags absent_;
  Indices states_;
  Flags frozen_;
  Indices drifting_;
  Indices living_;  // one of these must be positive
  TotalFinder find_totals_;
  Newton newton_;
  Formulas checks_;  // what can infect each positive state, and then what leaks into absent ones
};

}  // namespace episweep
