#include "engine/reproduction/reff.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/equilibria/formulas.hpp"
#include "engine/reproduction/next_generation.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/linalg/eigenvalues.hpp"
#include "kernels/linalg/symbolic_radius.hpp"

namespace episweep {
namespace {

// The expression grows with the cube of this.
constexpr std::size_t most_entries = 24;

bool needs_curve(const Dynamics& dynamics, const NextGeneration& next) {
  Exprs rates;
  for (const Delay& delay : dynamics.delays) rates.push_back(delay.rate);
  expr::Dependence uses_curve(rates);
  return std::ranges::any_of(next.matrix, std::ref(uses_curve)) || uses_curve(next.is_regular);
}

void require_fixed_times(const Quantity& quantity, bool is_for_curve) {
  using enum Measure;
  if (std::ranges::count(std::array{initial, final, at, series}, quantity.measure) > 0) return;
  throw InputError(
      quantity.place,
      is_for_curve ? "`reff` is known only at given times, since the infected leave by `after`"
                   : fmt::format("`reff` is known only at given times, since new infections enter "
                                 "more than {} states",
                                 most_entries),
      "use it in `series`, `at`, `initial` or `final`");
}

// Works out the subjects that use `reff` from a record of everything that moves.
class Afterwards {
 public:
  Afterwards(const Plan& plan, Dynamics dynamics, const NextGeneration& next, const Indices& users)
      : size_(next.entries.size()), moving_(dynamics.states), users_(users) {
    moving_.push_back(plan.model.time);
    for (const Waning& waning : plan.model.wanings) moving_.push_back(waning.departures);

    // The recorded values become further states, so that formulas read them as they were.
    expr::Substitution recorded;
    for (std::size_t k = dynamics.states.size(); k < moving_.size(); ++k) {
      recorded.set(moving_[k], dynamics.states.emplace_back(plan.model.graph->variable()));
    }
    dynamics.states.push_back(plan.model.reff);
    Exprs matrix = next.matrix;
    matrix[0] = select(next.is_regular, matrix[0], NAN);
    matrix_at_.emplace(dynamics, recorded(matrix));
    for (const std::size_t user : users) {
      subjects_at_.emplace_back(dynamics, recorded(Exprs{plan.quantities[user].subject}));
      widths_.push_back(width_of(plan.quantities[user], plan));
    }
    input_count_ = dynamics.inputs.size();
  }

  // Each user's records follow the plan's own quantities.
  Plan recording(Plan plan) const {
    for (const std::size_t user : users_) {
      plan.quantities[user].subject = plan.model.time;
      for (const Expr subject : moving_) {
        Quantity record = plan.quantities[user];
        record.symbol = plan.model.graph->variable();
        record.subject = subject;
        plan.quantities.push_back(record);
      }
    }
    return plan;
  }

  void solve(const Worker& follow, const Batch& batch) const {
    Batch recording = batch;
    std::vector<Matrix> records;
    for (const std::size_t width : widths_) {
      Matrix& record = records.emplace_back(moving_.size() + 1, batch.count * width);
      for (std::size_t k = 0; k < moving_.size(); ++k)
        recording.results.push_back(record[k].data());
    }
    follow(recording);
    for (std::size_t user = 0; user < users_.size(); ++user) {
      const Matrix states = records[user].transposed();
      for (std::size_t point = 0; point < batch.count && !batch.is_stopped(); ++point) {
        if (batch.status[point] == Status::ok) finish(user, states, batch, point);
      }
    }
  }

 private:
  void finish(std::size_t user, const Matrix& all_states, const Batch& batch,
              std::size_t point) const {
    Indices rows = linalg::first_indices(widths_[user]);
    for (std::size_t& row : rows) row += point * widths_[user];
    Matrix states = all_states.pick_rows(rows);
    Matrix inputs(rows.size(), input_count_);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      for (std::size_t j = 0; j < batch.inputs.size(); ++j) inputs[k][j] = batch.inputs[j][point];
    }
    const Matrix entries = (*matrix_at_)(inputs, states);
    Matrix matrix(size_, size_);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      std::ranges::copy(entries[k], matrix.values().begin());
      states[k].back() = linalg::spectral_radius(matrix);
    }
    std::ranges::copy(subjects_at_[user](inputs, states).values(),
                      batch.results[users_[user]] + rows.front());
  }

  std::size_t size_;
  std::size_t input_count_ = 0;
  Exprs moving_;
  Indices users_;
  Indices widths_;
  std::optional<Formulas> matrix_at_;
  std::vector<Formulas> subjects_at_;
};

}  // namespace

Analysis analyse_with_reff(const Plan& plan, const Analyser& follow) {
  expr::Dependence uses_reff({&plan.model.reff, 1});
  Indices users = linalg::first_indices(plan.quantities.size());
  std::erase_if(users, [&](std::size_t k) { return !uses_reff(plan.quantities[k].subject); });
  if (users.empty()) return follow(plan);

  const Dynamics dynamics(plan);
  const NextGeneration next(dynamics, plan.quantities[users.front()].place, false);
  const bool is_for_curve = needs_curve(dynamics, next);
  if (!is_for_curve && next.entries.size() <= most_entries) {
    const Expr radius = linalg::symbolic_radius(next.matrix, next.entries.size());
    expr::Substitution spelt_out;
    spelt_out.set(plan.model.reff, select(next.is_regular, radius, NAN));
    Plan resolved = plan;
    for (Quantity& quantity : resolved.quantities) quantity.subject = spelt_out(quantity.subject);
    return follow(resolved);
  }

  for (const std::size_t user : users) require_fixed_times(plan.quantities[user], is_for_curve);
  const auto afterwards = std::make_shared<const Afterwards>(plan, dynamics, next, users);
  Analysis analysis = follow(afterwards->recording(plan));
  analysis.make_worker = [afterwards, make_worker = analysis.make_worker]() -> Worker {
    return [afterwards, worker = make_worker()](const Batch& batch) {
      afterwards->solve(worker, batch);
    };
  };
  return analysis;
}

}  // namespace episweep
