// Ceres's TinySolver is a header alone, so runs that fit nothing load no LAPACK or SuiteSparse. It
// knows no bounds: a parameter that a step carries past one stays on it for the rest of the round.
#include "engine/fit/descent.hpp"

#include <ceres/tiny_solver.h>

#include <algorithm>
#include <cmath>

#include "engine/fit/likelihood.hpp"

namespace episweep::fitting {
namespace {

/// How a parameter follows one of the solver's variables, which starts at 0.
struct Coordinate {
  std::size_t parameter = 0;
  double origin = 0;
  bool is_logarithmic = false;
  double unit = 1;

  double value(double z) const {
    return is_logarithmic ? origin * std::exp(unit * z) : origin + unit * z;
  }
  double slope(double z) const { return is_logarithmic ? unit * value(z) : unit; }
};

/// Scaled so that the residuals and each column of the Jacobian start with length 1. The solver's
/// thresholds are then free of the units of both the data and the parameters.
class Residuals {
 public:
  using Scalar = double;
  static constexpr int NUM_RESIDUALS = Eigen::Dynamic;   // NOLINT(readability-identifier-naming)
  static constexpr int NUM_PARAMETERS = Eigen::Dynamic;  // NOLINT(readability-identifier-naming)

  Residuals(const Predictor& predictor, Differences& differences, const Descent& descent,
            const Point& start)
      : predictor_(predictor),
        problem_(predictor.problem()),
        differences_(differences),
        likelihood_(problem_, start),
        start_(start),
        first_slopes_(differences.at(start)) {
    for (std::size_t i = 0; i < problem_.data.size(); ++i) {
      length_ = std::hypot(length_, residual(first_slopes_.means[i], i));
    }
    for (std::size_t j = 0; j < problem_.parameter_count; ++j) {
      if (descent.held != j) add_if_movable(j, descent.in_logarithms);
    }
  }

  // NOLINTBEGIN(readability-identifier-naming)
  int NumResiduals() const { return static_cast<int>(problem_.data.size()); }
  int NumParameters() const { return static_cast<int>(coordinates_.size()); }
  // NOLINTEND(readability-identifier-naming)

  Point point_at(const double* z) const {
    Point point = start_;
    for (const Coordinate& coordinate : coordinates_) {
      const Unknown& unknown = problem_.unknowns[coordinate.parameter];
      point[coordinate.parameter] = std::clamp(coordinate.value(*z++), unknown.low, unknown.high);
    }
    return point;
  }

  bool operator()(const double* z, double* residuals, double* jacobian) const {
    const Point point = point_at(z);
    const std::size_t count = problem_.data.size();
    if (jacobian == nullptr) {
      const Predictions predictions = predictor_({&point, 1});
      for (std::size_t i = 0; i < count; ++i) {
        residuals[i] = residual(predictions[0][problem_.data[i].slot], i) / length_;
      }
      return true;
    }
    const Slopes slopes = point == start_ ? first_slopes_ : differences_.at(point);
    for (std::size_t i = 0; i < count; ++i) residuals[i] = residual(slopes.means[i], i) / length_;
    for (const Coordinate& coordinate : coordinates_) {
      const bool is_inside = coordinate.value(*z) == point[coordinate.parameter];
      const double scale = is_inside ? coordinate.slope(*z) / length_ : 0;
      for (std::size_t i = 0; i < count; ++i) {
        *jacobian++ = scale * slope(slopes, coordinate.parameter, i);
      }
      ++z;
    }
    return true;
  }

 private:
  /// NaN where the model fails, for which the solver takes its step back.
  double residual(double mean, std::size_t datum) const {
    return likelihood_.residual(mean, problem_.data[datum].value);
  }

  double slope(const Slopes& slopes, std::size_t parameter, std::size_t datum) const {
    return slopes.columns[parameter][datum] *
           likelihood_.slope(slopes.means[datum], problem_.data[datum].value);
  }

  void add_if_movable(std::size_t parameter, bool in_logarithms) {
    double length = 0;
    double gradient = 0;
    for (std::size_t i = 0; i < problem_.data.size(); ++i) {
      length = std::hypot(length, slope(first_slopes_, parameter, i));
      gradient += slope(first_slopes_, parameter, i) * residual(first_slopes_.means[i], i);
    }
    const Unknown& unknown = problem_.unknowns[parameter];
    const double value = start_[parameter];
    if (value == (gradient > 0 ? unknown.low : unknown.high)) return;
    const bool is_logarithmic = in_logarithms && unknown.low >= 0 && value > 0;
    const double unit = length_ / length / (is_logarithmic ? value : 1);
    if (std::isnormal(unit)) coordinates_.push_back({parameter, value, is_logarithmic, unit});
  }

  const Predictor& predictor_;
  const Problem& problem_;
  Differences& differences_;
  Likelihood likelihood_;
  Point start_;
  Slopes first_slopes_;
  double length_ = 0;
  std::vector<Coordinate> coordinates_;
};

}  // namespace

void descend(const Predictor& predictor, Differences& differences, const Descent& descent,
             Point& point) {
  const Residuals residuals(predictor, differences, descent, point);
  if (residuals.NumParameters() == 0) return;
  ceres::TinySolver<Residuals> solver;
  solver.options.max_num_iterations = 30;
  solver.options.function_tolerance = descent.tolerance;
  solver.options.initial_trust_region_radius = descent.is_cautious ? 1e2 : 1e8;
  Eigen::VectorXd z = Eigen::VectorXd::Zero(residuals.NumParameters());
  solver.Solve(residuals, &z);
  point = residuals.point_at(z.data());
}

}  // namespace episweep::fitting
