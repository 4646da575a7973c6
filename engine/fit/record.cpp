#include "engine/fit/record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace episweep::fitting {
namespace {

/// A slash would start a group.
std::string stored_name(const char* prefix, const Word& column) {
  std::string name = column.text;
  std::ranges::replace(name, '/', '_');
  return prefix + name;
}

Extra scalar(const std::string& name, double value, const std::string& meaning) {
  return {"fit/" + name, {}, {value}, {{"long_name", meaning}}};
}

void record_unknown(const Unknown& unknown, std::size_t j, const Estimate& estimate,
                    std::vector<Extra>& extras) {
  const std::string& name = unknown.name;
  const double value = estimate.best.point[j];
  const auto [low, high, bound] = estimate.intervals[j];
  const double error = bound ? NAN : estimate.scatter.standard_errors[j];
  extras.push_back(scalar(name, value, "estimate of " + name));
  extras.push_back(scalar(name + "_se", error, "standard error of " + name));
  extras.push_back(scalar(name + "_low", low, "lower end of the 95 % interval of " + name));
  extras.push_back(scalar(name + "_high", high, "upper end of the 95 % interval of " + name));
}

/// One value for each row of the data; NaN for the rows outside the times that were solved.
std::vector<double> fitted_rows(const Estimate& estimate, const Problem& problem,
                                const Study::Fit& fit, std::size_t series) {
  const std::vector<double>& times = problem.times;
  const auto is_used = [&](double time) {
    return std::ranges::any_of(problem.data, [&](const Datum& datum) {
      return datum.series == series && problem.time_of(datum) == time;
    });
  };
  std::vector<double> values;
  for (const double time : fit.times) {
    const std::size_t position = std::ranges::lower_bound(times, time) - times.begin();
    const bool is_solved = position < times.size() && times[position] == time;
    const bool is_known = is_solved && (position > 0 || is_used(time));
    values.push_back(is_known ? estimate.prediction[series * times.size() + position] : NAN);
  }
  return values;
}

}  // namespace

void check_stored_names(const Study::Fit& fit, const Problem& problem) {
  std::set<std::string> taken = {"loss", "time"};
  const auto take = [&](const std::string& name, const Place& place) {
    if (taken.insert(name).second) return;
    throw InputError(place, fmt::format("the result would have two datasets `fit/{}`", name),
                     "give this another name");
  };
  for (const auto& observed : fit.observed) {
    take(stored_name("observed_", observed.column), observed.column.place);
    take(stored_name("fitted_", observed.column), observed.column.place);
  }
  // Backwards, so that a clash with `size` points at the user's parameter.
  for (std::size_t j = problem.unknowns.size(); j-- > 0;) {
    const Unknown& unknown = problem.unknowns[j];
    for (const char* suffix : {"", "_se", "_low", "_high"})
      take(unknown.name + suffix, unknown.place);
  }
}

void record(const Estimate& estimate, const Problem& problem, const Study& study, Fitted& fitted) {
  const Study::Fit& fit = *study.fit;
  std::vector<Extra>& extras = fitted.extras;
  for (std::size_t j = 0; j < problem.unknowns.size(); ++j) {
    record_unknown(problem.unknowns[j], j, estimate, extras);
  }
  const std::string loss = fit.loss == Loss::squares
                               ? "sum of squared residuals"
                               : fmt::format("negative log-likelihood ({})", name_of(fit.loss));
  extras.push_back(scalar("loss", estimate.best.loss, loss));
  std::string warnings;
  for (const Diagnostic& warning : fitted.warnings) warnings += warning.message + '\n';
  if (!warnings.empty()) extras.back().attributes.emplace_back("warnings", warnings);

  fitted.axes.push_back({.name = "fit/time", .values = fit.times, .units = study.model.time_unit});
  for (std::size_t series = 0; series < fit.observed.size(); ++series) {
    const auto& observed = fit.observed[series];
    const Attributes named = {{"long_name", observed.column.text}};
    extras.push_back(
        {stored_name("fit/observed_", observed.column), {"fit/time"}, observed.data, named});
    extras.push_back({stored_name("fit/fitted_", observed.column),
                      {"fit/time"},
                      fitted_rows(estimate, problem, fit, series),
                      named});
  }
}

}  // namespace episweep::fitting
