#include "engine/equilibria/course.hpp"

#include <array>
#include <cmath>

#include "kernels/expr/derivative.hpp"
#include "kernels/expr/magnitude.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

constexpr double most_discrete_steps = 2e7;
constexpr std::array leg_measures{Measure::final, Measure::trough, Measure::peak};

// The span is one more input, on an axis of its own.
Plan plan_of_legs(const Plan& study, const Exprs& initial) {
  Plan plan{.points = study.points, .model = study.model};
  expr::Graph& graph = *plan.model.graph;
  const Expr span = graph.variable();
  plan.model.inputs.push_back({"span", span});
  plan.points.columns.push_back({"span", plan.points.axes.size(), listed({1})});
  plan.points.axes.push_back({.name = "span", .values = {1}});

  plan.solve.start = study.solve.start;
  plan.solve.until = study.solve.start + span;
  plan.solve.rtol = std::min(study.solve.rtol, plan.solve.rtol);
  plan.solve.max_steps = study.solve.max_steps;
  plan.model.events.clear();
  for (std::size_t i = 0; i < initial.size(); ++i) plan.model.states[i].initial = initial[i];

  for (const Measure measure : leg_measures) {
    for (const State& state : plan.model.states) {
      Quantity& quantity = plan.quantities.emplace_back(
          Quantity{.measure = measure, .symbol = graph.variable(), .subject = state.symbol});
      if (measure != Measure::final) quantity.from = study.solve.start + 0.75 * span;
    }
  }
  return plan;
}

}  // namespace

Course::Course(const Plan& plan, const Exprs& initial)
    : input_count_(plan.model.inputs.size()),
      state_count_(initial.size()),
      is_discrete_(plan.model.is_discrete),
      make_worker_(analyse(plan_of_legs(plan, initial)).make_worker) {}

Legs Course::operator()(const Matrix& inputs, std::vector<double> spans) const {
  std::vector<Status> status(spans.size());
  for (std::size_t k = 0; is_discrete_ && k < spans.size(); ++k) {
    if (spans[k] > most_discrete_steps) status[k] = Status::out_of_steps;
    spans[k] = 4 * std::ceil(std::min(spans[k], most_discrete_steps) / 4);
  }
  const Matrix columns = inputs.transposed();
  std::vector<Matrix> results(leg_measures.size(), Matrix(state_count_, spans.size()));

  Batch batch{.count = spans.size(), .status = status};
  for (std::size_t j = 0; j < input_count_; ++j) batch.inputs.push_back(columns[j].data());
  batch.inputs.push_back(spans.data());
  for (Matrix& result : results) {
    for (std::size_t i = 0; i < state_count_; ++i) batch.results.push_back(result[i].data());
  }
  make_worker_()(batch);
  return {results[0].transposed(), results[1].transposed(), results[2].transposed(), status};
}

Expr pace_of(const Dynamics& dynamics, const Indices& states) {
  Exprs diagonal;
  for (const std::size_t i : states) {
    diagonal.push_back(derivative(dynamics.changes[i], dynamics.states[i]));
  }
  Expr pace = 0;
  for (const Expr rate : expr::magnitudes(diagonal)) pace = max(abs(rate), pace);
  return pace;
}

}  // namespace episweep
