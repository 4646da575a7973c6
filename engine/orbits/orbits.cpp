#include "engine/orbits/orbits.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>

#include "engine/equilibria/start.hpp"
#include "engine/orbits/leg.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep {
namespace orbits {
namespace {

/// Most points settle on a cycle within the first leg; only the others run the longer ones.
constexpr std::array<LegLength, 4> leg_lengths{
    {{1024, 128}, {4096, 512}, {32768, 4096}, {262144, 4096}}};
/// Enough for chaos, and for a model that time or events drive, whose calm may be only a lull.
constexpr std::size_t full_leg = 2;

bool is_final(const Attractor& attractor, std::size_t leg) {
  if (attractor.status != Status::ok) return true;
  const bool has_period = !std::isnan(attractor.period);
  const bool is_attracted = attractor.exponent < -1e-5;
  return leg < full_leg ? has_period && is_attracted : has_period || !is_attracted;
}

bool is_driven(const Model& model) {
  expr::Dependence on_time({&model.time, 1});
  return !model.events.empty() || std::ranges::any_of(model.rates(), std::ref(on_time));
}

/// A total is conserved only if neither events nor the passing of time change it. So the changes
/// at some later times and at each event are mixed in, with weights that cannot cancel.
Dynamics with_every_change(const Plan& plan) {
  Dynamics dynamics(plan);
  const Exprs changes = dynamics.changes;
  double weight = 1;
  for (const double later : {1, 5, 19, 43, 101, 251}) {
    if (!is_driven(plan.model)) break;
    const Exprs then = expr::Substitution().set(plan.model.time, dynamics.start + later)(changes);
    weight = std::sqrt(weight + later) / 4;
    for (std::size_t i = 0; i < changes.size(); ++i) dynamics.changes[i] += weight * then[i];
  }
  for (const Event& event : plan.model.events) {
    weight = std::fmod(weight * std::sqrt(7), 1) + 0.5;
    for (const auto& [i, value] : event.set) {
      dynamics.changes[i] += weight * (value - dynamics.states[i]);
    }
  }
  if (dynamics.active.empty()) dynamics.active = linalg::first_indices(changes.size());
  return dynamics;
}

Exprs sizes_at_start(const Dynamics& dynamics) {
  expr::Substitution starting;
  for (const State& state : dynamics.model.states) starting.set(state.symbol, state.initial);
  return starting(population_sizes(dynamics));
}

class AttractorFinder {
 public:
  explicit AttractorFinder(Plan plan)
      : plan_(std::move(plan)),
        dynamics_(with_every_change(plan_)),
        sizes_(dynamics_, sizes_at_start(dynamics_)),
        totals_(dynamics_, dynamics_.active),
        first_leg_(is_driven(plan_.model) ? full_leg : 0) {}

  std::vector<Attractor> operator()(const Matrix& inputs) {
    const std::vector<Totals> totals = totals_(inputs, sizes_(inputs));
    std::map<Indices, Indices> points_by_bound_states;
    for (std::size_t point = 0; point < inputs.rows(); ++point) {
      Indices bound;
      for (const linalg::Relation& total : totals[point]) bound.push_back(total.row);
      points_by_bound_states[bound].push_back(point);
    }
    std::vector<Attractor> attractors(inputs.rows());
    for (auto& [bound, points] : points_by_bound_states) {
      for (std::size_t number = first_leg_; number < leg_lengths.size() && !points.empty();
           ++number) {
        const auto found = leg(bound, number)(with_weights(inputs, totals, points));
        for (std::size_t k = 0; k < points.size(); ++k) attractors[points[k]] = found[k];
        std::erase_if(points, [&](std::size_t i) { return is_final(attractors[i], number); });
      }
    }
    return attractors;
  }

 private:
  static Matrix with_weights(const Matrix& inputs, const std::vector<Totals>& totals,
                             const Indices& points) {
    Matrix rows;
    for (std::size_t k = 0; k < points.size(); ++k) {
      std::vector<double> row(inputs[points[k]].begin(), inputs[points[k]].end());
      for (const auto& [bound, weights] : totals[points[k]]) {
        std::copy_n(weights.begin(), bound, std::back_inserter(row));
      }
      if (k == 0) rows = Matrix(points.size(), row.size());
      rows.set_row(k, row);
    }
    return rows;
  }

  /// Compiled when first needed.
  const Leg& leg(const Indices& bound, std::size_t number) {
    const std::scoped_lock lock(compiling_);
    return legs_
        .try_emplace({bound, number}, plan_, dynamics_.active, bound, leg_lengths.at(number))
        .first->second;
  }

  Plan plan_;
  Dynamics dynamics_;
  Formulas sizes_;
  TotalFinder totals_;
  std::size_t first_leg_;
  std::mutex compiling_;
  std::map<std::pair<Indices, std::size_t>, Leg> legs_;
};

}  // namespace
}  // namespace orbits

Analysis analyse_orbits(const Plan& plan) {
  Indices quantities;
  std::vector<double orbits::Attractor::*> parts;
  for (std::size_t i = 0; i < plan.quantities.size(); ++i) {
    const Measure measure = plan.quantities[i].measure;
    if (measure != Measure::lyapunov && measure != Measure::orbit_period) continue;
    quantities.push_back(i);
    parts.push_back(measure == Measure::lyapunov ? &orbits::Attractor::exponent
                                                 : &orbits::Attractor::period);
  }
  if (quantities.empty()) return {};

  const auto find = std::make_shared<orbits::AttractorFinder>(plan);
  return analysis_of(plan, quantities, [=](const Matrix& inputs, Answers& answers) {
    const std::vector<orbits::Attractor> attractors = (*find)(inputs);
    for (std::size_t point = 0; point < inputs.rows(); ++point) {
      answers.report(point, attractors[point].status);
      for (std::size_t k = 0; k < parts.size(); ++k) {
        answers.values[point][k] = attractors[point].*parts[k];
      }
    }
  });
}

}  // namespace episweep
