// The state that the population comes to when left without infection.
#pragma once

#include <optional>

#include "engine/equilibria/course.hpp"
#include "engine/equilibria/support.hpp"

namespace episweep {

struct Rest {
  Matrix states;  // where there is none, the start without its infected
  Matrix sizes;   // `population_sizes` of those
  std::vector<Status> status;
};

class DiseaseFree {
 public:
  /// What to do with a `[disease_free]` table.
  enum class Given { trust, run_to_rest };

  DiseaseFree(const Plan& plan, const Dynamics& dynamics, Given given);

  Rest operator()(const Matrix& inputs) const;

 private:
  void settle(const Matrix& inputs, const Indices& moving, Rest& rest) const;
  void follow(const Setting& setting, Attempts& attempts) const;

  Exprs start_;
  Formulas start_at_;
  Formulas sizes_at_;
  std::optional<Formulas> signs_at_;  // none if the state is trusted
  Indices drifting_;
  std::optional<Support> support_;  // none if nothing can move
  std::optional<Course> course_;    // none if the equations are linear, and so have one root
};

}  // namespace episweep
