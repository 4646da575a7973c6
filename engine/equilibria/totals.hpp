// Weighted sums of states that never change.
#pragma once

#include "engine/equilibria/formulas.hpp"

namespace episweep {

/// Its indices are positions in a list of states. Each state of an empty group is a total too.
using Totals = std::vector<linalg::Relation>;

/// Looks at each point by itself, from the changes at scattered states, so it also finds a total
/// that holds only at some values, such as births equal to deaths.
class TotalFinder {
 public:
  /// The states that are not listed are zero. A total's own row is the last state in it.
  TotalFinder(const Dynamics& dynamics, const Indices& states);

  /// `sizes` are those of `population_sizes`.
  std::vector<Totals> operator()(const Matrix& inputs, const Matrix& sizes) const;

 private:
  Indices states_;
  Matrix scatter_;  // by sample and state, a share of the population
  Formulas changes_and_magnitudes_;
};

/// The marks of the states that are not listed.
Flags all_but(const Dynamics& dynamics, const Indices& states);

}  // namespace episweep
