#include "engine/equilibria/formulas.hpp"

#include <algorithm>
#include <cmath>

#include "engine/waning/circumstance.hpp"

namespace episweep {
namespace {

// Adds the values of `built_up` to a point's inputs, which also tries its survival curves.
Status complete_inputs(CircumstanceReader& reader, std::span<double> inputs) {
  const std::vector<Circumstance>& circumstances = reader.circumstances();
  if (circumstances.empty()) return Status::ok;
  const Status status = reader.read(inputs);
  std::ranges::transform(circumstances, inputs.last(circumstances.size()).begin(),
                         [](const Circumstance& own) { return own.past.built_up(); });
  return status;
}

void solve_part(const Batch& batch, std::size_t first, std::size_t count, const Indices& quantities,
                const Solve& solve, CircumstanceReader& reader) {
  Matrix inputs(count, batch.inputs.size() + reader.circumstances().size());
  Indices sound;
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t j = 0; j < batch.inputs.size(); ++j) inputs[k][j] = batch.inputs[j][first + k];
    Status& status = batch.status[first + k];
    if (status == Status::ok) status = complete_inputs(reader, inputs[k]);
    if (status == Status::ok) sound.push_back(k);
  }
  Answers answers{Matrix(sound.size(), quantities.size(), NAN), std::vector<Status>(sound.size())};
  solve(inputs.pick_rows(sound), answers);
  for (std::size_t k = 0; k < sound.size(); ++k) {
    batch.status[first + sound[k]] = answers.status[k];
    for (std::size_t j = 0; j < quantities.size(); ++j) {
      batch.results[quantities[j]][first + sound[k]] = answers.values[k][j];
    }
  }
}

}  // namespace

Formulas::Formulas(const Dynamics& dynamics, std::span<const Expr> results) {
  expr::Program program;
  for (const Expr result : results) {
    if (!result.is_constant()) {
      program.set(dynamics.model.graph->variable(), result);
      results_.emplace_back(constants_.size(), layout_.row(program.targets.back()));
    }
    constants_.push_back(result.constant());
  }
  kernel_ = dynamics.compile(program, layout_);

  // A variable that the kernel does not read would get a new row.
  const std::size_t used_rows = layout_.row_count();
  const auto rows_read = [&](const Exprs& variables) {
    Rows rows;
    for (std::size_t j = 0; j < variables.size(); ++j) {
      const lanes::Row row = layout_.row(variables[j]);
      if (static_cast<std::size_t>(row) < used_rows) rows.emplace_back(j, row);
    }
    return rows;
  };
  inputs_ = rows_read(dynamics.inputs);
  states_ = rows_read(dynamics.states);
}

Matrix Formulas::operator()(const Matrix& inputs, const Matrix& states) const {
  Matrix results(inputs.rows(), constants_.size());
  lanes::Frame frame(layout_, std::min<std::size_t>(inputs.rows(), 32));
  for (std::size_t first = 0; first < inputs.rows(); first += frame.lane_count()) {
    const std::size_t count = std::min(frame.lane_count(), inputs.rows() - first);
    for (std::size_t lane = 0; lane < count; ++lane) {
      for (const auto& [j, row] : inputs_) frame.at(row, lane) = inputs[first + lane][j];
      for (const auto& [j, row] : states_) frame.at(row, lane) = states[first + lane][j];
    }
    kernel_(frame.packs(count));
    for (std::size_t lane = 0; lane < count; ++lane) {
      if (results_.size() < constants_.size()) results.set_row(first + lane, constants_);
      for (const auto& [j, row] : results_) results[first + lane][j] = frame.at(row, lane);
    }
  }
  return results;
}

Analysis analysis_of(const Plan& plan, const Indices& quantities, const Solve& solve) {
  const std::size_t n = plan.model.states.size();
  const std::size_t most = std::clamp<std::size_t>(200'000 / (n * n + 1), lanes::pack_lanes, 128);
  const auto make_worker = [=, shared = CircumstanceReader(plan)]() -> Worker {
    return [=, reader = shared](const Batch& batch) mutable {
      for (std::size_t first = 0; first < batch.count && !batch.is_stopped(); first += most) {
        solve_part(batch, first, std::min(most, batch.count - first), quantities, solve, reader);
      }
    };
  };
  return {make_worker};
}

Matrix complete_inputs_at(const Plan& plan, const Indices& points) {
  CircumstanceReader reader(plan);
  Matrix inputs(points.size(), plan.model.inputs.size() + plan.model.wanings.size());
  for (std::size_t k = 0; k < points.size(); ++k) {
    for (std::size_t j = 0; j < plan.points.columns.size(); ++j) {
      plan.points.fill(j, points[k], inputs[k].subspan(j, 1));
    }
    complete_inputs(reader, inputs[k]);
  }
  return inputs;
}

}  // namespace episweep
