#include "engine/reproduction/reproduction.hpp"

#include <algorithm>
#include <numeric>

#include "engine/equilibria/disease_free.hpp"
#include "engine/equilibria/stability.hpp"
#include "engine/reproduction/meaning.hpp"
#include "engine/reproduction/next_generation.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/linalg/eigenvalues.hpp"

namespace episweep {
namespace {

// R0, and the part of it that each carrier causes.
class Numbers {
 public:
  Numbers(const Dynamics& dynamics, const NextGeneration& next, bool has_shares)
      : carriers_(next.carriers),
        size_(next.entries.size()),
        values_at_(dynamics, values_of(next, has_shares)) {}

  void operator()(const Matrix& inputs, const Rest& rest, const std::vector<Quantity>& asked,
                  Answers& answers) const {
    const Matrix values = values_at_(inputs, rest.states);
    Matrix matrix(size_, size_);
    std::vector<double> shares(rest.states.columns());
    for (std::size_t point = 0; point < inputs.rows(); ++point) {
      if (values[point][0] == 0) answers.report(point, Status::singular);
      if (!linalg::all_finite(values[point])) answers.report(point, Status::not_finite);
      if (answers.status[point] != Status::ok) continue;

      std::ranges::copy(values[point].subspan(1, size_ * size_), matrix.values().begin());
      const double radius = linalg::spectral_radius(matrix);
      share_out(matrix, radius, values[point].subspan(1 + size_ * size_), shares);
      for (std::size_t j = 0; j < asked.size(); ++j) {
        if (asked[j].measure != Measure::r0) continue;
        double& value = answers.values[point][j] = asked[j].states.empty() ? radius : 0;
        for (const std::size_t state : asked[j].states) value += shares[state];
      }
    }
  }

 private:
  // Whether V is regular; the matrix; and for shares, each carrier's column of F and row of -V⁻¹.
  static Exprs values_of(const NextGeneration& next, bool has_shares) {
    Exprs values{next.is_regular};
    values.insert(values.end(), next.matrix.begin(), next.matrix.end());
    const std::size_t m = next.carriers.size();
    const std::size_t r = next.entries.size();
    for (std::size_t j = 0; has_shares && j < m; ++j) {
      for (const std::size_t i : next.entries) values.push_back(next.f[i * m + j]);
      values.insert(values.end(), &next.stays[j * r], &next.stays[j * r] + r);
    }
    return values;
  }

  void share_out(const Matrix& matrix, double radius, std::span<const double> factors,
                 std::span<double> shares) const {
    std::ranges::fill(shares, 0);
    if (factors.empty() || radius == 0) return;
    const auto [left, right] = linalg::dominant_eigenvectors(matrix, radius);
    const auto dot = [](const std::vector<double>& a, const double* b) {
      return std::inner_product(a.begin(), a.end(), b, 0.0);
    };
    for (std::size_t j = 0; j < carriers_.size(); ++j) {
      const double* column = &factors[2 * j * size_];
      double& share = shares[carriers_[j]] =
          dot(left, column) * dot(right, column + size_) / dot(left, right.data());
      // The iteration leaves a trace in the blocks that do not dominate.
      if (std::abs(share) < 1e-30 * radius) share = 0;
    }
  }

  Indices carriers_;
  std::size_t size_;
  Formulas values_at_;
};

class Growth {
 public:
  explicit Growth(const Dynamics& dynamics)
      : carriers_(indices_of(dynamics.is_carrier)), linearisation_(dynamics, carriers_) {}

  void operator()(const Matrix& inputs, const Rest& rest, std::size_t column,
                  Answers& answers) const {
    std::vector<Totals> empty_groups(inputs.rows());
    for (std::size_t point = 0; point < inputs.rows(); ++point) {
      for (std::size_t k = 0; k < carriers_.size(); ++k) {
        if (rest.sizes[point][carriers_[k]] == 0) linearisation_.leave_out(k, empty_groups[point]);
      }
    }
    const std::vector<Leading> leading = linearisation_(inputs, rest.states, empty_groups);
    for (std::size_t point = 0; point < inputs.rows(); ++point) {
      answers.report(point, leading[point].status);
      answers.values[point][column] = leading[point].value;
    }
  }

 private:
  Indices carriers_;
  Linearisation linearisation_;
};

class Invasion {
 public:
  Invasion(const Plan& plan, const Dynamics& dynamics, std::vector<Quantity> asked)
      : asked_(std::move(asked)), disease_free_(plan, dynamics, DiseaseFree::Given::trust) {
    const auto r0 = std::ranges::find(asked_, Measure::r0, &Quantity::measure);
    if (r0 != asked_.end()) {
      const auto is_share = [](const Quantity& quantity) { return !quantity.states.empty(); };
      numbers_.emplace(dynamics, NextGeneration(dynamics, r0->place, true),
                       std::ranges::any_of(asked_, is_share));
    }
    growth_column_ =
        std::ranges::find(asked_, Measure::growth_rate, &Quantity::measure) - asked_.begin();
    if (growth_column_ < asked_.size()) growth_.emplace(dynamics);
  }

  void operator()(const Matrix& inputs, Answers& answers) const {
    const Rest rest = disease_free_(inputs);
    answers.status = rest.status;
    if (numbers_) (*numbers_)(inputs, rest, asked_, answers);
    if (growth_) (*growth_)(inputs, rest, growth_column_, answers);
  }

 private:
  std::vector<Quantity> asked_;
  DiseaseFree disease_free_;
  std::optional<Numbers> numbers_;
  std::optional<Growth> growth_;
  std::size_t growth_column_ = 0;
};

}  // namespace

Analysis analyse_reproduction(const Plan& plan) {
  Indices indices;
  std::vector<Quantity> asked;
  for (std::size_t k = 0; k < plan.quantities.size(); ++k) {
    const Measure measure = plan.quantities[k].measure;
    if (measure != Measure::r0 && measure != Measure::growth_rate) continue;
    indices.push_back(k);
    asked.push_back(plan.quantities[k]);
  }
  if (asked.empty()) return {};

  require_infected(plan.model, asked.front().place);
  const Dynamics dynamics(plan);
  std::vector<Diagnostic> warnings = check_threshold(dynamics, asked.front().place);
  const auto solve = std::make_shared<const Invasion>(plan, dynamics, std::move(asked));
  Analysis analysis = analysis_of(plan, indices, [solve](const Matrix& inputs, Answers& answers) {
    (*solve)(inputs, answers);
  });
  analysis.warnings = std::move(warnings);
  return analysis;
}

}  // namespace episweep
