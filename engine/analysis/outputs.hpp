#pragma once

#include "engine/analysis/analysis.hpp"

namespace episweep {

/// The formulas of `[outputs]`, on top of the analysis that gives their quantities.
class Outputs {
 public:
  Outputs(const Plan& plan, const Analysis& analysis);

  /// Its batches have the model's inputs, and a result for each of `Plan::outputs`, shaped as its
  /// groupings, then time, then time since entry. A failed point's are NaN, or the label `failed`.
  Worker make_worker() const;

 private:
  struct Formulas;
  class Evaluator;
  std::shared_ptr<const Formulas> formulas_;
};

}  // namespace episweep
