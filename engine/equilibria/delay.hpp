// A stay whose length is not exponential.
//
// With k the Laplace transform of its survival curve, and m the hazard of its other flows out, a
// compartment at rest holds k(m) times what enters it. So its members depart at the rate
// 1 / k(m) - m per head, which makes equilibria and R0 those of ordinary ODEs.
#pragma once

#include "engine/waning/law.hpp"
#include "engine/waning/stay.hpp"
#include "kernels/lanes/kernel.hpp"

namespace episweep {

struct Delay {
  std::size_t from = 0;
  Expr departures;
  Stay stay;
  LawFamily law;

  // Variables that `compile_rate` sets. The slope is by the hazard, and 0 if no state changes that.
  Expr hazard;
  Expr rate;
  Expr slope;

  /// Per head. It has the right value and first derivatives, once the variables are set.
  Expr rate_at_rest() const;
  /// The rate is NaN where the curve is faulty.
  lanes::Kernel compile_rate(Expr hazard_now, lanes::FrameLayout& layout) const;
};

/// One for each waning that is not exponential. Throws InputError.
std::vector<Delay> delays_of(const Model& model, std::optional<double> fit_tolerance);

}  // namespace episweep
