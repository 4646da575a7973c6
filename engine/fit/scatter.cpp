#include "engine/fit/scatter.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "engine/fit/likelihood.hpp"
#include "engine/fit/slopes.hpp"
#include "engine/points/distribution.hpp"

namespace episweep::fitting {
namespace {

using Column = std::vector<double>;

constexpr double unbounded = std::numeric_limits<double>::infinity();
constexpr double chi_squared_95 = 3.841458820694124;  // for one degree of freedom

double dot(const Column& a, const Column& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Takes from `column` all that the orthogonal `basis` can express. Returns whether more is left
/// than the errors of the slopes.
bool keep_new_part(Column& column, const std::vector<Column>& basis, double accuracy) {
  const double whole = dot(column, column);
  for (const Column& other : basis) {
    const double share = dot(column, other) / dot(other, other);
    for (std::size_t i = 0; i < column.size(); ++i) column[i] -= share * other[i];
  }
  return dot(column, column) > accuracy * accuracy * whole;
}

/// The reciprocal of a diagonal entry of (JᵀJ)⁻¹, in a form that also holds for a singular J.
double own_information(std::vector<Column> columns, std::size_t parameter, double accuracy) {
  std::vector<Column> others;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    if (j != parameter && keep_new_part(columns[j], others, accuracy)) others.push_back(columns[j]);
  }
  Column& own = columns[parameter];
  return keep_new_part(own, others, accuracy) ? dot(own, own) : 0;
}

/// The size carries no information on the means, so its own curvature is all that counts.
double standard_error_of_size(const Trial& best, const Predictor& predictor) {
  const Predictions predictions = predictor({&best.point, 1});
  const double size = best.point.back();
  const auto loss = [&](double factor) {
    return Likelihood(predictor.problem(), {size * factor}).loss(predictions[0]);
  };
  constexpr double step = 0.02;
  const double curvature = loss(std::exp(step)) - 2 * loss(1) + loss(std::exp(-step));
  return curvature > 0 ? size * step / std::sqrt(curvature) : unbounded;
}

double correlation_of(const Column& residuals, const std::vector<Datum>& data) {
  double sum = 0;
  for (std::size_t i = 1; i < data.size(); ++i) {
    if (data[i].series == data[i - 1].series) sum += residuals[i] * residuals[i - 1];
  }
  return sum / dot(residuals, residuals);
}

/// The square of Student's t, which makes the interval exact for a linear model.
double squared_t95(double freedom) {
  const Distribution& beta = *std::ranges::find(distributions(), "beta", &Distribution::name);
  const double share = beta.quantile(std::array{0.5, freedom / 2}, 0.95);
  return freedom * share / (1 - share);
}

}  // namespace

Scatter scatter_about(const Trial& best, const Predictor& predictor) {
  const Problem& problem = predictor.problem();
  const Likelihood likelihood(problem, best.point);
  Differences differences(predictor, best.point);
  differences.at(best.point);  // sizes the steps
  Slopes slopes = differences.at(best.point);

  Column residuals;
  double solver_variance = 0;
  for (std::size_t i = 0; i < problem.data.size(); ++i) {
    const double mean = slopes.means[i];
    const double deviation = std::sqrt(std::max(likelihood.variance(mean), 1e-4));
    residuals.push_back((problem.data[i].value - mean) / deviation);
    for (Column& column : slopes.columns) column[i] /= deviation;
    const double error = std::max(100 * predictor.noise(), 1e-8) * mean / deviation;
    solver_variance += error * error / static_cast<double>(problem.data.size());
  }

  const double freedom =
      static_cast<double>(problem.data.size()) - static_cast<double>(problem.parameter_count);
  Scatter scatter{.allowance = chi_squared_95 / 2,
                  .borders_failure = slopes.borders_failure,
                  .degrees_of_freedom = freedom,
                  .dispersion = freedom > 0 ? dot(residuals, residuals) / freedom : unbounded};
  if (freedom > 0 && scatter.dispersion > solver_variance) {
    scatter.correlation = correlation_of(residuals, problem.data);
  }
  double variance = 1;
  if (problem.loss == Loss::squares) {
    // Even data without noise fix nothing more closely than the model is solved.
    variance = std::max({scatter.dispersion, solver_variance, 1e-300});
    scatter.allowance = freedom > 0 ? variance * squared_t95(freedom) : unbounded;
  }
  for (std::size_t j = 0; j < problem.parameter_count; ++j) {
    const double information = own_information(slopes.columns, j, 10 * differences.accuracy());
    scatter.standard_errors.push_back(std::sqrt(variance / information));
  }
  if (problem.has_size())
    scatter.standard_errors.push_back(standard_error_of_size(best, predictor));
  return scatter;
}

}  // namespace episweep::fitting
