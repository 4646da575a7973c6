#include "engine/fit/predictor.hpp"

#include <tbb/enumerable_thread_specific.h>

#include <algorithm>

#include "engine/analysis/outputs.hpp"
#include "engine/fit/observing.hpp"
#include "engine/fit/since_last.hpp"

namespace episweep::fitting {
namespace {

Plan adjusted(Plan plan, Predictor::Accuracy accuracy, std::size_t step_budget) {
  SolveSettings& solve = plan.solve;
  const bool is_rough = accuracy == Predictor::Accuracy::rough;
  if (is_rough) {
    solve.rtol = std::max(solve.rtol, 1e-4);
  } else if (plan.model.wanings.empty()) {
    // Survival curves keep the study's tolerance: a tighter one can force a far slower form.
    solve.rtol = std::min(solve.rtol, 1e-9);
  }
  if (!plan.model.is_discrete && !solve.step && !solve.max_steps) {
    solve.max_steps = is_rough ? step_budget : 100 * step_budget;
  }
  return plan;
}

}  // namespace

struct Predictor::Compiled {
  explicit Compiled(Plan observing)
      : plan(std::move(observing)),
        outputs(plan, analyse_with_since_last(plan)),
        workers([this] { return outputs.make_worker(); }) {}

  Plan plan;
  Outputs outputs;
  tbb::enumerable_thread_specific<Worker> workers;
};

Predictor::Predictor(const Study& study, const Problem& problem, Accuracy accuracy,
                     std::size_t step_budget)
    : problem_(problem),
      compiled_(std::make_unique<Compiled>(
          adjusted(observing_plan(study, problem.times), accuracy, step_budget))) {}

Predictor::~Predictor() = default;

Predictions Predictor::operator()(std::span<const Point> points) const {
  const std::size_t count = points.size();
  const std::size_t times = problem_.times.size();
  const std::size_t series = compiled_->plan.outputs.size();
  std::vector<double> inputs(problem_.parameter_count * count);
  std::vector<double> results(series * count * times);
  std::vector<Status> status(count, Status::ok);

  Batch batch{.count = count, .status = status};
  for (std::size_t j = 0; j < problem_.parameter_count; ++j) {
    for (std::size_t i = 0; i < count; ++i) inputs[j * count + i] = points[i][j];
    batch.inputs.push_back(&inputs[j * count]);
  }
  for (std::size_t s = 0; s < series; ++s) batch.results.push_back(&results[s * count * times]);
  compiled_->workers.local()(batch);

  Predictions predictions{series * times, std::vector<double>(results.size())};
  predictions.out_of_steps = std::ranges::count(status, Status::out_of_steps);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t s = 0; s < series; ++s) {
      std::copy_n(batch.results[s] + i * times, times,
                  &predictions.values[(i * series + s) * times]);
    }
  }
  return predictions;
}

double Predictor::noise() const {
  const Plan& plan = compiled_->plan;
  return plan.model.is_discrete ? 1e-14 : plan.solve.rtol;
}

double Predictor::cost() const {
  const Model& model = compiled_->plan.model;
  const auto states = static_cast<double>(model.states.size());
  if (!model.is_discrete) return states * (model.wanings.empty() ? 4 : 12);
  const double steps = problem_.times.back() - compiled_->plan.solve.start.constant();
  return std::max(states * steps / 150, 1.0);
}

}  // namespace episweep::fitting
