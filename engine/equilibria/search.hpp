// All the equilibria of one kind, from starts that depend on the point alone.
#pragma once

#include "engine/equilibria/disease_free.hpp"

namespace episweep {

struct Roots {
  Setting setting;
  Matrix states;                  // a row for each root
  std::vector<Indices> by_point;  // the one with the most infection first
  std::vector<Status> status;

  /// Infinite for a continuum.
  double count(std::size_t point) const;
};

/// Tries a few starts at each point, and many more wherever those do not all end alike.
class RootFinder {
 public:
  /// Without `needs_all`, the disease-free state is the only infection-free one sought.
  RootFinder(const Dynamics& dynamics, const Indices& positive, bool needs_all);

  const Support& support() const { return support_; }
  Roots operator()(const Matrix& inputs, const Rest& rest) const;

 private:
  /// Returns the points at which the starts did not all end alike.
  Indices try_starts(const Indices& points, std::size_t first, std::size_t last, const Rest& rest,
                     Roots& roots) const;
  void look_for_partners(const Indices& points, const Rest& rest, Roots& roots) const;
  void record(std::size_t point, std::span<const double> state, Roots& roots) const;

  Support support_;
  bool needs_all_;
  Formulas anchor_at_;
  // By start and state. A start is the rest state times the one, plus the sizes times the other.
  Matrix rest_shares_;
  Matrix size_shares_;
};

}  // namespace episweep
