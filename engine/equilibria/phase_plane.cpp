#include "engine/equilibria/phase_plane.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/diagnostics/spelling.hpp"
#include "engine/equilibria/start.hpp"
#include "engine/equilibria/totals.hpp"
#include "engine/points/spacing.hpp"

namespace episweep {
namespace {

constexpr std::size_t grid_size = 161;
constexpr std::size_t trajectories_seen = 24;

Indices plane_states(const Model& model, const std::vector<std::string>& names) {
  if (names.size() != 2 || names[0] == names[1]) {
    throw InputError("[plot] `phase` needs two different states", R"(write phase = ["S", "I"])");
  }
  std::vector<std::string> known;
  for (const State& state : model.states) known.push_back(state.name);
  Indices states;
  for (const std::string& name : names) {
    states.push_back(std::ranges::find(known, name) - known.begin());
    if (states.back() < known.size()) continue;
    throw InputError(fmt::format("[plot] `phase` names `{}`, which is not a state", name),
                     spelling_hint(name, known));
  }
  return states;
}

// The least and the greatest value of each of the two states, along some of the trajectories.
Matrix extremes_of(const Plan& study, const Indices& plane) {
  Plan plan{.points = study.points, .model = study.model, .solve = study.solve};
  for (const std::size_t i : plane) {
    for (const Measure measure : {Measure::trough, Measure::peak}) {
      plan.quantities.push_back({.measure = measure,
                                 .symbol = plan.model.graph->variable(),
                                 .subject = plan.model.states[i].symbol});
    }
  }
  const std::size_t last = plan.points.count() - 1;
  Indices points = linalg::first_indices(std::min(last + 1, trajectories_seen));
  for (std::size_t& point : points)
    point = point * last / std::max<std::size_t>(points.size() - 1, 1);
  const Matrix inputs = complete_inputs_at(plan, points).transposed();

  Matrix extremes(plan.quantities.size(), points.size());
  std::vector<Status> status(points.size());
  Batch batch{.count = points.size(), .status = status};
  for (std::size_t j = 0; j < plan.model.inputs.size(); ++j)
    batch.inputs.push_back(inputs[j].data());
  for (std::size_t k = 0; k < extremes.rows(); ++k) batch.results.push_back(extremes[k].data());
  analyse(plan).make_worker()(batch);
  Indices solved = linalg::first_indices(points.size());
  std::erase_if(solved, [&](std::size_t k) { return status[k] != Status::ok; });
  return extremes.pick(linalg::first_indices(extremes.rows()), solved);
}

std::vector<double> grid_along(std::size_t side, const Matrix& extremes, double size) {
  double low = 0;
  double high = 0;
  for (std::size_t k = 0; k < extremes.columns(); ++k) {
    low = std::min(low, extremes[2 * side][k]);
    high = std::max(high, extremes[2 * side + 1][k]);
  }
  if (!(high > low)) high = size > 0 ? size : 1;
  return evenly_spaced(1.1 * low, 1.1 * high, grid_size);
}

// NaN where a total leaves a compartment below zero.
void keep_totals(const Dynamics& dynamics, const Indices& order, const Totals& totals,
                 std::span<const double> start, std::span<double> state) {
  for (const auto& [own, weights] : totals) {
    if (own < 2) continue;
    double& value = state[order[own]];
    for (std::size_t k = 0; k < own; ++k) value += weights[k] * (start[order[k]] - state[order[k]]);
    if (value < 0 && dynamics.is_nonnegative[order[own]]) std::ranges::fill(state, NAN);
  }
}

}  // namespace

Analysis analyse_phase_plane(const Plan& plan) {
  const auto hint =
      std::ranges::find(plan.plot_hints, "phase", [](auto& pair) { return pair.first; });
  if (hint == plan.plot_hints.end()) return {};
  const Indices plane = plane_states(plan.model, hint->second);
  const Dynamics dynamics(plan);
  Indices order = plane;
  std::ranges::copy_if(dynamics.active, std::back_inserter(order),
                       [&](std::size_t i) { return i != plane[0] && i != plane[1]; });

  const Matrix inputs = complete_inputs_at(plan, {0});
  const Matrix start =
      Formulas(dynamics, start_without(dynamics, Flags(dynamics.states.size())))(inputs);
  const Matrix sizes = Formulas(dynamics, population_sizes(dynamics))(inputs, start);
  const Totals totals = TotalFinder(dynamics, order)(inputs, sizes).front();
  const Matrix extremes = plan.solve.until ? extremes_of(plan, plane) : Matrix();
  const Axis x{.name = "phase/x", .values = grid_along(0, extremes, sizes[0][plane[0]])};
  const Axis y{.name = "phase/y", .values = grid_along(1, extremes, sizes[0][plane[1]])};

  const Indices repeats(grid_size * grid_size, 0);
  Matrix states = start.pick_rows(repeats);
  for (std::size_t k = 0; k < states.rows(); ++k) {
    states[k][plane[0]] = x.values[k / grid_size];
    states[k][plane[1]] = y.values[k % grid_size];
    keep_totals(dynamics, order, totals, start[0], states[k]);
  }
  const Matrix field =
      Formulas(dynamics, pick(dynamics.changes, plane))(inputs.pick_rows(repeats), states)
          .transposed();

  Analysis analysis{.axes = {x, y}};
  analysis.extras.push_back({"phase/dx", {x.name, y.name}, {field[0].begin(), field[0].end()}});
  analysis.extras.push_back({"phase/dy", {x.name, y.name}, {field[1].begin(), field[1].end()}});
  if (order.size() > 2 + totals.size() || !dynamics.delays.empty()) {
    analysis.warnings.push_back({{},
                                 "the phase plane is only a slice of this model",
                                 "its arrows hold with the other states at their starting values, "
                                 "so trajectories need not follow them"});
  }
  return analysis;
}

}  // namespace episweep
