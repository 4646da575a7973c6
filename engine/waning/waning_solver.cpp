#include "engine/waning/waning_solver.hpp"

#include <mutex>

#include "engine/waning/queue.hpp"

namespace episweep {

using lanes::Status;

struct WaningSolver::Shared {
  Shared(const Plan& its_plan, ode::Problem its_problem, const CircumstanceReader& its_reader)
      : plan(its_plan),
        problem(std::move(its_problem)),
        reader(its_reader),
        choice(plan),
        span(
            *plan.model.graph, problem.system.inputs,
            std::array{problem.system.start, problem.system.until, plan.solve.step.value_or(NAN)}) {
  }

  // Compiled when the first point needs it, while any others wait.
  const Variant& variant(const std::vector<Form>& forms, const CircumstanceReader& at_point) {
    const std::lock_guard lock(mutex);
    return variants.try_emplace(forms, plan, problem, forms, at_point).first->second;
  }

  const Plan plan;
  const ode::Problem problem;
  const CircumstanceReader reader;
  const MemoryChoice choice;
  const lanes::Function span;

  std::mutex mutex;
  std::map<std::vector<Form>, Variant> variants;
};

// One thread's way from a batch to the queues of its points' variants.
class WaningSolver::Dispatcher {
 public:
  explicit Dispatcher(std::shared_ptr<Shared> shared)
      : shared_(std::move(shared)), reader_(shared_->reader), frame_(shared_->span.make_frame()) {}

  void solve(const lanes::Batch& batch) {
    const auto inputs = std::span(batch.inputs).first(shared_->problem.system.inputs.size());
    for (std::vector<double>& column : spans_) column.resize(batch.count);
    shared_->span(frame_, batch.count, inputs,
                  std::array{spans_[0].data(), spans_[1].data(), spans_[2].data()});
    for (std::size_t point = 0; point < batch.count && !batch.is_stopped(); ++point) {
      if (batch.status[point] != Status::ok) continue;
      values_.clear();
      for (const double* column : inputs) values_.push_back(column[point]);
      const GridSpan span{spans_[0][point], spans_[1][point], spans_[2][point]};
      batch.status[point] = choose_route(values_, span.step);
      if (batch.status[point] != Status::ok) continue;
      route_->variant->add_terms(reader_.circumstances(), values_);
      route_->queue->add({point, values_, reader_.circumstances(), span}, batch);
    }
    for (auto& [forms, route] : routes_) route.queue->finish(batch);
  }

  Choices choices_at(std::span<const double> inputs) {
    const double step = shared_->span.at(inputs)[2];
    if (choose_route(inputs, step) != Status::ok) return {shared_->plan.solve.method, NAN};
    const Variant& variant = *route_->variant;
    if (variant.step_tolerance == 0)
      return {variant.solver->method(), variant.grid_parts.empty() ? NAN : step};

    PointTable table(variant);
    std::vector<double> padded(inputs.begin(), inputs.end());
    padded.resize(variant.input_count);
    table.add(padded);
    solve(table.batch(nullptr));
    return {variant.solver->method(), route_->queue->last_step()};
  }

 private:
  struct Route {
    const Variant* variant = nullptr;
    std::unique_ptr<Queue> queue;
  };

  Status choose_route(std::span<const double> inputs, double step) {
    if (const Status status = reader_.read(inputs); status != Status::ok) return status;
    forms_.clear();
    for (const Circumstance& circumstance : reader_.circumstances()) {
      const std::optional<Form> form = shared_->choice.form_for(circumstance.law, step);
      const Shape& shape = *circumstance.law.shape;
      if (!form)
        return shape.modes || shape.stages > 0 ? Status::step_too_large : Status::bad_curve;
      forms_.push_back(*form);
    }
    if (route_ != nullptr && route_->variant->forms == forms_) return Status::ok;
    if (!routes_.contains(forms_)) {
      const Variant& variant = shared_->variant(forms_, reader_);
      routes_[forms_] = {&variant, variant.grid_parts.empty()
                                       ? make_modal_queue(variant)
                                       : make_grid_queue(variant, shared_->choice.scheme)};
    }
    route_ = &routes_[forms_];
    return Status::ok;
  }

  std::shared_ptr<Shared> shared_;
  CircumstanceReader reader_;
  lanes::Frame frame_;
  std::array<std::vector<double>, 3> spans_;  // start, until and step, by point
  std::map<std::vector<Form>, Route> routes_;
  // Of the latest point.
  std::vector<double> values_;
  std::vector<Form> forms_;
  Route* route_ = nullptr;
};

WaningSolver::WaningSolver(const Plan& plan, ode::Problem problem, const CircumstanceReader& reader)
    : shared_(std::make_shared<Shared>(plan, std::move(problem), reader)) {}

lanes::Worker WaningSolver::make_worker() const {
  return [dispatcher = std::make_shared<Dispatcher>(shared_)](const lanes::Batch& batch) {
    dispatcher->solve(batch);
  };
}

WaningSolver::Choices WaningSolver::choices_at(std::span<const double> inputs) const {
  return Dispatcher(shared_).choices_at(inputs);
}

}  // namespace episweep
