#include "engine/waning/curves.hpp"

#include <algorithm>
#include <set>

#include "engine/waning/checks.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep {
namespace {

constexpr std::size_t most_curves = 16;
constexpr std::size_t curve_ages = 401;

// Those that change some law, as far as they stay within the number of curves.
std::vector<std::size_t> axes_of_laws(const Plan& plan) {
  std::set<std::size_t> changing;
  for (std::size_t i = 0; i < plan.points.columns.size(); ++i) {
    expr::Dependence uses({&plan.model.inputs[i].symbol, 1});
    for (const Waning& waning : plan.model.wanings) {
      if (std::ranges::any_of(waning.law.arguments, std::ref(uses)))
        changing.insert(plan.points.columns[i].axis);
    }
  }
  std::vector<std::size_t> axes;
  std::size_t count = 1;
  for (const std::size_t axis : changing) {
    if (count * plan.points.axes[axis].size() > most_curves) continue;
    count *= plan.points.axes[axis].size();
    axes.push_back(axis);
  }
  return axes;
}

// Every point along these axes, in the middle of the others.
std::vector<std::size_t> points_along(const Points& points, const std::vector<std::size_t>& axes) {
  std::vector<std::size_t> found{0};
  for (std::size_t axis = 0; axis < points.axes.size(); ++axis) {
    const std::size_t size = points.axes[axis].size();
    const bool is_whole = std::ranges::count(axes, axis) > 0;
    std::vector<std::size_t> longer;
    for (const std::size_t point : found) {
      for (std::size_t i = 0; i < (is_whole ? size : 1); ++i)
        longer.push_back(point * size + (is_whole ? i : size / 2));
    }
    found = std::move(longer);
  }
  return found;
}

double age_worth_showing(const Survival& law) {
  const memory::Curve& curve = law.curve();
  return 1.1 * law.unit *
         std::min(curve.age_at(0.005 * (curve.start - curve.plateau)), 10 * curve.half_life);
}

}  // namespace

Analysis survival_curves(const Plan& plan, CircumstanceReader& reader) {
  const Model& model = plan.model;
  if (model.inputs.size() > plan.points.columns.size()) return {};
  const std::vector<std::size_t> axes = axes_of_laws(plan);
  const std::vector<std::size_t> points = points_along(plan.points, axes);
  std::vector<std::vector<Circumstance>> by_point;  // empty where a law is faulty
  double oldest = 0;
  for (const std::size_t point : points) {
    by_point.emplace_back();
    if (reader.read(inputs_at(plan, point)) == Status::ok) by_point.back() = reader.circumstances();
    for (const Circumstance& circumstance : by_point.back())
      oldest = std::max(oldest, age_worth_showing(circumstance.law));
  }

  Axis since{.name = "survival/since", .units = model.time_unit};
  for (std::size_t i = 0; i < curve_ages; ++i)
    since.values.push_back((oldest > 0 ? oldest : 1) * i / (curve_ages - 1));
  Analysis analysis{.axes = {since}};
  for (std::size_t w = 0; w < model.wanings.size(); ++w) {
    std::string name = model.states[model.wanings[w].from].name;
    std::ranges::replace(name, '/', '_');
    Extra& extra = analysis.extras.emplace_back(Extra{"survival/" + name});
    extra.attributes = {{"formula", model.wanings[w].law.text}};
    if (points.size() < plan.points.count() && !reader.has_constant_law(w)) {
      extra.attributes.emplace_back("comment",
                                    "any swept axis that it lacks is at its middle value");
    }
    for (const std::size_t axis : axes) extra.axes.push_back(plan.points.axes[axis].name);
    extra.axes.push_back(since.name);
    for (const std::vector<Circumstance>& circumstances : by_point) {
      for (const double age : since.values)
        extra.values.push_back(circumstances.empty() ? NAN : circumstances[w].law(age));
    }
  }
  return analysis;
}

}  // namespace episweep
