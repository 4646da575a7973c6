#include "engine/analysis/sweep_job.hpp"

#include <algorithm>

#include "engine/analysis/outputs.hpp"
#include "engine/analysis/result_layout.hpp"

namespace episweep {
namespace {

class SweepSolver : public TileSolver {
 public:
  SweepSolver(const Points& points, Worker worker) : points_(points), worker_(std::move(worker)) {}

  void solve(Tile& tile, const std::atomic<bool>& stop) override {
    inputs_.resize(points_.columns.size() * tile.count);
    status_.assign(tile.count, Status::ok);
    Batch batch{.count = tile.count, .status = status_, .stop = &stop};
    for (std::size_t column = 0; column < points_.columns.size(); ++column) {
      const auto values = std::span(inputs_).subspan(column * tile.count, tile.count);
      points_.fill(column, tile.first, values);
      batch.inputs.push_back(values.data());
    }
    for (std::vector<double>& field : tile.fields) batch.results.push_back(field.data());
    worker_(batch);
    std::ranges::transform(status_, tile.status.begin(),
                           [](Status status) { return static_cast<std::int8_t>(status); });
  }

 private:
  const Points& points_;
  Worker worker_;
  std::vector<double> inputs_;
  std::vector<Status> status_;
};

class SweepJob : public Job {
 public:
  SweepJob(Plan plan, const Analysis& analysis)
      : plan_(std::move(plan)),
        layout_(result_layout(plan_, analysis)),
        outputs_(plan_, analysis) {}

  const Layout& layout() const override { return layout_; }

  std::unique_ptr<TileSolver> make_solver() const override {
    return std::make_unique<SweepSolver>(plan_.points, outputs_.make_worker());
  }

  std::unique_ptr<Job> tightened() const override {
    const Plan plan = tighten(plan_);
    return make_sweep_job(plan, analyse(plan));
  }

 private:
  Plan plan_;
  Layout layout_;
  Outputs outputs_;
};

}  // namespace

std::unique_ptr<Job> make_sweep_job(Plan plan, const Analysis& analysis) {
  return std::make_unique<SweepJob>(std::move(plan), analysis);
}

// The reference shares no weakness with a fixed step or an absolute tolerance: it has neither.
Plan tighten(Plan plan) {
  SolveSettings& solve = plan.solve;
  solve.rtol = std::clamp(solve.rtol / 1000, 1e-13, solve.step ? 1e-11 : 1e-8);
  solve.atol.reset();
  solve.max_steps.reset();
  if (solve.step || solve.method == Method::tsit5) solve.method = Method::automatic;
  solve.step.reset();
  solve.memory = MemoryForm::automatic;
  return plan;
}

}  // namespace episweep
