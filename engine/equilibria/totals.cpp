#include "engine/equilibria/totals.hpp"

#include <cmath>

#include "engine/points/hash.hpp"
#include "kernels/expr/magnitude.hpp"

namespace episweep {
namespace {

Exprs with_magnitudes(Exprs changes) {
  const Exprs sizes = expr::magnitudes(changes);
  changes.insert(changes.end(), sizes.begin(), sizes.end());
  return changes;
}

Matrix scattered_shares(const Dynamics& dynamics, std::size_t samples) {
  Matrix shares(samples, dynamics.states.size());
  for (std::size_t sample = 0; sample < samples; ++sample) {
    for (const Indices& population : dynamics.populations) {
      for (const std::size_t i : population) {
        const double uniform = std::ldexp(random_bits(sample, i), -64);
        shares[sample][i] = (0.02 + uniform) / population.size();
      }
    }
  }
  return shares;
}

// Most weights are whole numbers, and are then made exact.
void round_weights(linalg::Relation& total) {
  for (double& weight : total.weights) {
    if (std::abs(weight - std::round(weight)) < 1e-8) weight = std::round(weight);
  }
}

}  // namespace

TotalFinder::TotalFinder(const Dynamics& dynamics, const Indices& states)
    : states_(states),
      scatter_(scattered_shares(dynamics, states.size() + states.size() / 4 + 2)),
      changes_and_magnitudes_(dynamics,
                              with_magnitudes(dynamics.without(all_but(dynamics, states),
                                                               pick(dynamics.changes, states)))) {}

std::vector<Totals> TotalFinder::operator()(const Matrix& inputs, const Matrix& sizes) const {
  const std::size_t samples = scatter_.rows();
  Indices owners(inputs.rows() * samples);
  Matrix states(owners.size(), sizes.columns());
  for (std::size_t k = 0; k < owners.size(); ++k) {
    owners[k] = k / samples;
    for (const std::size_t i : states_)
      states[k][i] = sizes[owners[k]][i] * scatter_[k % samples][i];
  }
  const Matrix values = changes_and_magnitudes_(inputs.pick_rows(owners), states);

  const std::size_t n = states_.size();
  std::vector<Totals> totals(inputs.rows());
  Matrix changes(n, samples);
  std::vector<double> errors(n);
  for (std::size_t point = 0; point < inputs.rows(); ++point) {
    for (std::size_t i = 0; i < n; ++i) {
      const bool is_empty = sizes[point][states_[i]] == 0;
      errors[i] = 0;
      for (std::size_t sample = 0; sample < samples; ++sample) {
        const std::span row = values[point * samples + sample];
        changes[i][sample] = is_empty ? 0 : row[i];
        errors[i] = std::max(errors[i], 2e-14 * row[n + i]);
      }
    }
    totals[point] = linalg::row_relations(changes, errors);
    for (linalg::Relation& total : totals[point]) round_weights(total);
  }
  return totals;
}

Flags all_but(const Dynamics& dynamics, const Indices& states) {
  Flags flags(dynamics.states.size(), true);
  for (const std::size_t i : states) flags[i] = false;
  return flags;
}

}  // namespace episweep
