// A model with wanings as plain ODEs, for analyses of its rest states.
#pragma once

#include "engine/analysis/analysis.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep {

struct ModalModel {
  /// It has no wanings. Its inputs, states and flows begin with the original's, and each `after`
  /// has become a flow. The added states are plain ODEs that may go negative, are infected if
  /// their compartment is, and are not part of the population. They are linear in their own
  /// compartment and each other, and no flow enters them: new members raise the compartment alone.
  Model model;
  /// For each added state, the waning that it belongs to.
  std::vector<std::size_t> owners;
  /// Replaces `departures` and `built_up` in expressions of the original model.
  expr::Substitution resolve;
  /// False if a curve does not compress. Its modes then match its transform only at rates up to a
  /// few per mean stay: enough for steady states and for first guesses at slow eigenvalues.
  bool follows_curves = true;
};

using WorkerMaker = std::function<Worker()>;

/// The number of modes may change from point to point. `build` is called once for each structure
/// that is met, from any thread but one at a time; its argument lives as long as the result. Its
/// workers get batches of the points with that structure, with the added inputs filled in, and a
/// result for each of `Plan::quantities`, of which they fill `quantities`. A point with a faulty
/// curve gets `bad_curve`. The first point's structure is built at once, so `build` may throw.
WorkerMaker over_modal_models(const Plan& plan, const std::vector<std::size_t>& quantities,
                              const std::function<WorkerMaker(const ModalModel&)>& build);

}  // namespace episweep
