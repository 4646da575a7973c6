#include "engine/compare/record.hpp"

#include <algorithm>
#include <numeric>

namespace episweep {
namespace {

class ComparisonReader : public TileSolver {
 public:
  ComparisonReader(const Comparison& comparison, std::size_t settings)
      : comparison_(comparison), settings_(settings) {}

  void solve(Tile& tile, const std::atomic<bool>& /*stop*/) override {
    for (std::size_t i = 0; i < tile.count; ++i) {
      const Contestant& contestant = comparison_.contestants[(tile.first + i) / settings_];
      const std::size_t rung = (tile.first + i) % settings_;
      const Measurement measured = rung < contestant.measurements.size()
                                       ? contestant.measurements[rung]
                                       : Measurement{NAN, NAN, NAN};
      tile.status[i] = 0;
      tile.fields[0][i] = measured.error;
      tile.fields[1][i] = measured.seconds_per_point;
      tile.fields[2][i] = is_adaptive(contestant.method) ? measured.setting : NAN;
      tile.fields[3][i] = is_adaptive(contestant.method) ? NAN : measured.setting;
    }
  }

 private:
  const Comparison& comparison_;
  std::size_t settings_;
};

class ComparisonJob : public Job {
 public:
  ComparisonJob(Comparison comparison, const Plan& plan) : comparison_(std::move(comparison)) {
    Axis solvers{.name = "solver"};
    Axis settings{.name = "setting"};
    Extra orders{.path = "order", .axes = {"solver"}};
    for (const Contestant& contestant : comparison_.contestants) {
      solvers.labels.push_back(contestant.name());
      orders.values.push_back(contestant.order());
      settings.values.resize(std::max(settings.values.size(), contestant.measurements.size()));
    }
    std::iota(settings.values.begin(), settings.values.end(), 1);
    layout_ = {.point_axes = {solvers, settings},
               .fields = {{"error"}, {"seconds_per_point"}, {"rtol"}, {"step"}},
               .statuses = {"ok"},
               .extras = {orders},
               .attributes = {{"kind", "compare"},
                              {"title", plan.title.empty() ? plan.name : plan.title},
                              {"study", plan.resolved_text},
                              {"reference_rtol", comparison_.reference_rtol}}};
  }

  const Layout& layout() const override { return layout_; }
  std::unique_ptr<TileSolver> make_solver() const override {
    return std::make_unique<ComparisonReader>(comparison_, layout_.point_axes[1].size());
  }

 private:
  Comparison comparison_;
  Layout layout_;
};

}  // namespace

std::unique_ptr<Job> record_of(Comparison comparison, const Plan& plan) {
  return std::make_unique<ComparisonJob>(std::move(comparison), plan);
}

}  // namespace episweep
