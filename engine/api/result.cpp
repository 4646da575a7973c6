#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "engine/api/errors.hpp"
#include "engine/store/result_file.hpp"

namespace episweep {
namespace {

std::string describe_value(const Result& result, const Dataset& dataset, std::size_t position) {
  double value = 0;
  result.read(dataset.name, position, {&value, 1});
  if (dataset.labels.empty()) return fmt::format("{} = {:.10g}", dataset.name, value);
  return fmt::format("{} = {}", dataset.name, dataset.labels[static_cast<std::size_t>(value)]);
}

/// The point's place on each axis, and the parameters drawn for it.
std::string describe_point(const Result& result, std::size_t point, std::size_t point_count) {
  std::string text;
  for (const std::string& name : result.point_axes()) {
    const Dataset& axis = result.dataset(name);
    point_count /= axis.size();
    for (const Dataset& each : result.datasets()) {
      if (&each != &axis && (each.role != Dataset::Role::other || each.axes != axis.axes)) continue;
      if (!text.empty()) text += ", ";
      text += describe_value(result, each, point / point_count % axis.size());
    }
  }
  return text;
}

}  // namespace

std::size_t Dataset::size() const {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
}

Result Result::open(const std::filesystem::path& file) try {
  return Result(open_result_file(file));
} catch (...) {
  rethrow_as_error();
}

const std::map<std::string, std::string>& Result::attributes() const {
  return source_->attributes;
}

const std::vector<Dataset>& Result::datasets() const {
  return source_->datasets;
}

const Dataset& Result::dataset(std::string_view name) const try {
  return source_->dataset(name);
} catch (...) {
  rethrow_as_error();
}

const std::vector<std::string>& Result::point_axes() const {
  return source_->point_axes;
}

std::vector<double> Result::values(std::string_view name) const {
  std::vector<double> all(dataset(name).size());
  read(name, 0, all);
  return all;
}

void Result::read(std::string_view name, std::size_t first, std::span<double> values) const try {
  const Dataset& wanted = source_->dataset(name);
  if (first > wanted.size() || values.size() > wanted.size() - first) {
    throw InputError(fmt::format("`{}` has {} values, too few to read {} from position {}", name,
                                 wanted.size(), values.size(), first),
                     "");
  }
  if (wanted.role == Dataset::Role::axis && !wanted.labels.empty()) {
    std::iota(values.begin(), values.end(), static_cast<double>(first));
  } else {
    source_->read(wanted, first, values);
  }
} catch (...) {
  rethrow_as_error();
}

std::vector<Failures> Result::failures() const {
  constexpr std::size_t examples_kept = 3;
  const Dataset& status = dataset("status");
  const std::size_t point_count = source_->point_count();
  const Share share(source_->shard, point_count);
  std::vector<Failures> by_code(status.labels.size());
  std::vector<double> codes;
  for (std::size_t first = 0; first < status.size(); first += codes.size()) {
    codes.resize(std::min<std::size_t>(1 << 16, status.size() - first));
    read(status.name, first, codes);
    for (std::size_t i = 0; i < codes.size(); ++i) {
      if (codes[i] == 0) continue;
      Failures& found = by_code[static_cast<std::size_t>(codes[i])];
      if (++found.count > examples_kept || point_axes().empty()) continue;
      found.examples.push_back(describe_point(*this, share.point_at(first + i), point_count));
    }
  }
  for (std::size_t code = 0; code < by_code.size(); ++code) {
    by_code[code].cause = status.labels[code];
    if (code < source_->advice.size()) by_code[code].advice = source_->advice[code];
  }
  std::erase_if(by_code, [](const Failures& each) { return each.count == 0; });
  return by_code;
}

}  // namespace episweep
