// An expression of one variable, such as a survival curve or a past inflow, as a plain function.
#pragma once

#include "engine/model/model.hpp"
#include "kernels/lanes/function.hpp"
#include "kernels/memory/piecewise.hpp"

namespace episweep {

class Formula {
 public:
  Formula(const Model& model, Expr expression, Expr variable);

  /// The model's inputs that it uses. The other members take their values.
  const Exprs& arguments() const { return arguments_; }

  /// For one thread; the formula must outlive it.
  memory::Sampler sampler(std::span<const double> arguments) const;
  /// Where it may jump or bend, between `low` and `high`, in no order. It has every switch that is
  /// linear in the variable or periodic, and perhaps some places that are none.
  std::vector<double> corners(std::span<const double> arguments, double low, double high) const;

 private:
  Exprs arguments_;
  lanes::Function values_;
  std::size_t period_count_ = 0;
  lanes::Function switches_;  // the periods, then the roots
};

/// g, where `expression` is visibly a constant times exp(g × `variable`).
std::optional<Expr> growth_rate_of(Expr expression, Expr variable);

}  // namespace episweep
