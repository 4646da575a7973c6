#include "engine/fit/doubts.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/fit/likelihood.hpp"

namespace episweep::fitting {
namespace {

using Doubt = std::optional<Diagnostic>;

Doubt on_bound(const Unknown& unknown, std::optional<double> bound) {
  if (!bound) return {};
  return Diagnostic{
      unknown.place,
      fmt::format("the estimate of `{}` sits on its {} bound, {:g}", unknown.name,
                  bound == unknown.low ? "lower" : "upper", *bound),
      "widen the bounds; or, if this is a true limit, hold the parameter fixed there"};
}

/// Empty if the data do fix the parameter. An interval that only reaches down to zero is no reason.
std::string reason_unidentified(const Unknown& unknown, double value, double error,
                                const Interval& interval) {
  const auto runs_into = [&](double end, double bound) {
    return end == bound && interval.bound != bound && bound != 0;
  };
  std::string range = fmt::format("any value from {:.4g} to {:.4g} fits about as well",
                                  interval.low, interval.high);
  if (runs_into(interval.low, unknown.low) || runs_into(interval.high, unknown.high)) {
    return range + ", as far as its bounds allow";
  }
  if (interval.low > 0 && interval.high > 100 * interval.low) return range;
  if (std::isinf(error)) {
    return "a small change in it has no effect, or none that other parameters cannot undo";
  }
  if (unknown.low >= 0 && interval.bound != 0.0 && error > value) {
    return fmt::format("its standard error, {:.3g}, is larger than its estimate", error);
  }
  return {};
}

Doubt unidentified(const Unknown& unknown, double value, double error, const Interval& interval) {
  const std::string reason = reason_unidentified(unknown, value, error, interval);
  if (reason.empty()) return {};
  return Diagnostic{unknown.place,
                    fmt::format("the data cannot identify `{}`: {}", unknown.name, reason),
                    "hold it or another parameter fixed, or observe more"};
}

Doubt beside_failure(const Unknown& unknown, bool borders_failure) {
  if (!borders_failure) return {};
  return Diagnostic{unknown.place,
                    fmt::format("the model fails just beside the estimate of `{}`, so the fit may "
                                "have been stopped short of the best",
                                unknown.name),
                    "if a discrete step empties a compartment, cap its outflow: `min(rate, 1) * "
                    "S`; if a solver runs out of steps, set `max_steps` in [solve]"};
}

Doubt needless_size(const Estimate& estimate, const Problem& problem) {
  if (!problem.has_size()) return {};
  const Unknown& size = problem.unknowns.back();
  if (estimate.intervals.back().high < size.high) return {};
  return Diagnostic{size.place,
                    "the data cannot identify `size`: its interval reaches the upper bound, where "
                    "counts scatter no more than Poisson counts",
                    "`loss = \"poisson\"` fits as well"};
}

Doubt overdispersed(const Scatter& scatter, const Problem& problem, const Place& place) {
  if (problem.loss != Loss::poisson || scatter.degrees_of_freedom <= 0) return {};
  const double by_chance = 1 + 5 * std::sqrt(2 / scatter.degrees_of_freedom);
  if (scatter.dispersion < std::max(by_chance, 1.5)) return {};
  return Diagnostic{place,
                    fmt::format("the counts have {:.3g} times the variance of Poisson counts about "
                                "this fit, so the intervals are too narrow",
                                scatter.dispersion),
                    "use `loss = \"negative_binomial\"`"};
}

Doubt impossible_count(const Estimate& estimate, const Problem& problem) {
  if (problem.loss == Loss::squares) return {};
  for (const Datum& datum : problem.data) {
    const double mean = estimate.prediction[datum.slot];
    if (mean > (datum.value > 0 ? Likelihood::least_mean : -1e-6)) continue;
    return Diagnostic{datum.cell,
                      fmt::format("the fitted model expects {:.3g} here, which rules this count "
                                  "out, so the loss is not a true likelihood",
                                  mean),
                      "fit the starting values, add a background rate, or write `NA` here"};
  }
  return {};
}

Doubt second_fit(const Estimate& estimate, const Problem& problem, const Place& place) {
  if (!estimate.rival) return {};
  std::string values;
  for (std::size_t j = 0; j < problem.parameter_count; ++j) {
    values += fmt::format("{} = {:.4g}, ", problem.unknowns[j].name, estimate.rival->point[j]);
  }
  return Diagnostic{place,
                    fmt::format("the data cannot identify one best fit: {}with loss {:.7g}, is "
                                "about as good, and the intervals span both",
                                values, estimate.rival->loss),
                    "narrow the bounds to the one that makes sense, or observe more"};
}

Doubt unsettled(const Trial& best, const Place& place) {
  if (best.is_settled) return {};
  return Diagnostic{place, "the fit was still improving when the search ended",
                    "narrow the bounds, or hold some parameters fixed"};
}

}  // namespace

std::vector<Diagnostic> doubts_about(const Estimate& estimate, const Problem& problem,
                                     const Place& fit_place) {
  std::vector<Diagnostic> doubts;
  const auto add = [&](const Doubt& doubt) {
    if (doubt) doubts.push_back(*doubt);
  };
  const Scatter& scatter = estimate.scatter;
  for (std::size_t j = 0; j < problem.parameter_count; ++j) {
    const Unknown& unknown = problem.unknowns[j];
    const double value = estimate.best.point[j];
    add(on_bound(unknown, estimate.intervals[j].bound));
    add(unidentified(unknown, value, scatter.standard_errors[j], estimate.intervals[j]));
    add(beside_failure(unknown, scatter.borders_failure[j]));
  }
  add(needless_size(estimate, problem));
  add(overdispersed(scatter, problem, fit_place));
  add(impossible_count(estimate, problem));
  add(second_fit(estimate, problem, fit_place));
  add(unsettled(estimate.best, fit_place));
  return doubts;
}

}  // namespace episweep::fitting
