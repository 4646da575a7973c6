#include "engine/cli/selection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

const Dataset& axis_or_output(const Result& result, const std::string& name, bool wants_axis) {
  std::vector<std::string> known;
  for (const Dataset& each : result.datasets()) {
    if ((each.role == Dataset::Role::axis) != wants_axis) continue;
    if (each.name == name || each.name == normalise_name(name)) return each;
    known.push_back(each.name);
  }
  throw InputError(fmt::format("the result has no {} `{}`", wants_axis ? "axis" : "output", name),
                   spelling_hint(name, known));
}

std::size_t position_of_label(const Dataset& axis, const std::string& label) {
  const auto found = std::ranges::find(axis.labels, normalise_label(label));
  if (found != axis.labels.end()) return found - axis.labels.begin();
  throw InputError(fmt::format("the axis `{}` has no `{}`", axis.name, label),
                   spelling_hint(label, axis.labels));
}

std::size_t nearest_position(const Result& result, const Dataset& axis, const std::string& text) {
  const std::optional<double> wanted = read_number(text, '.');
  if (!wanted) {
    throw InputError(fmt::format("`{}` is not a number", text),
                     fmt::format("write `--at {}=NUMBER`", axis.name));
  }
  const auto distance = [&](double value) {
    return std::abs(axis.is_logarithmic ? std::log(value / *wanted) : value - *wanted);
  };
  Cursor values(result, axis);
  std::size_t nearest = 0;
  double best = values.at(0);
  double low = best;
  double high = best;
  for (std::size_t i = 1; i < axis.size(); ++i) {
    const double value = values.at(i);
    low = std::min(low, value);
    high = std::max(high, value);
    if (distance(value) < distance(best)) std::tie(nearest, best) = std::pair(i, value);
  }
  const bool is_rounded_end = std::abs(best - *wanted) <= 1e-5 * std::abs(best);
  if ((*wanted < low || *wanted > high) && !is_rounded_end) {
    throw InputError(fmt::format("{} lies outside the axis `{}`", text, axis.name),
                     fmt::format("give a value from {:g} to {:g}", low, high));
  }
  return nearest;
}

}  // namespace

Positions positions_at(const Result& result, const std::vector<std::string>& arguments) {
  Positions positions;
  for (const std::string& argument : arguments) {
    const std::size_t equals = argument.find('=');
    if (equals == std::string::npos) {
      throw InputError(fmt::format("`--at {}` gives no value", argument),
                       "write `--at AXIS=VALUE`");
    }
    const Dataset& axis =
        axis_or_output(result, std::string(trim(argument.substr(0, equals))), true);
    const std::string value(trim(argument.substr(equals + 1)));
    positions[axis.name] = axis.labels.empty() ? nearest_position(result, axis, value)
                                               : position_of_label(axis, value);
  }
  return positions;
}

const Dataset& output_named(const Result& result, const std::string& name) {
  return axis_or_output(result, name, false);
}

std::size_t stride_along(const Dataset& dataset, const std::string& axis) {
  std::size_t stride = 1;
  for (std::size_t i = dataset.axes.size(); i-- > 0; stride *= dataset.shape[i]) {
    if (dataset.axes[i] == axis) return stride;
  }
  return 0;
}

double Cursor::at(std::size_t position) {
  if (position < first_ || position - first_ >= values_.size()) {
    first_ = position - position % stretch_;
    values_.resize(std::min(stretch_, dataset_.size() - first_));
    result_.read(dataset_.name, first_, values_);
  }
  return values_[position - first_];
}

std::string Cursor::describe(std::size_t position) {
  const double value = at(position);
  if (!dataset_.labels.empty()) return dataset_.labels[static_cast<std::size_t>(value)];
  return std::isnan(value) ? "NaN" : fmt::format("{:g}", value);
}

}  // namespace episweep
