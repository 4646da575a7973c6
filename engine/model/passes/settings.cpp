#include "engine/model/passes/settings.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace episweep::planning {
namespace {

Shape shape_given(const Groups& groups, const Study::Setting& setting) {
  Shape shape;
  for (const Word& grouping : setting.over) shape.push_back(groups.grouping_named(grouping));
  return shape;
}

void require_fitting_shape(const Names& names, const Family& family,
                           const Study::Setting& setting) {
  Shape shape = shape_given(names.groups, setting);
  if (setting.over.empty()) shape = shape_of(names, setting.values.front());
  Shape joint = family.shape;
  widen(joint, shape);
  if (joint.size() == family.shape.size()) return;
  throw InputError(setting.name.place,
                   fmt::format("`{}` {}, but its value here {}", family.name,
                               names.groups.describe(family.shape), names.groups.describe(shape)),
                   "give both the same groups, or add the value up with `sum(...)`");
}

std::size_t picked_element(const Groups& groups, const Family& family,
                           const Study::Setting& setting) {
  if (setting.labels.size() != family.shape.size()) {
    throw InputError(
        setting.name.place, fmt::format("`{}` {}", family.name, groups.describe(family.shape)),
        family.shape.empty() ? "leave out the label" : "give one label for each grouping");
  }
  std::size_t element = 0;
  for (std::size_t slot = 0; slot < family.shape.size(); ++slot) {
    element = element * groups.groupings[family.shape[slot]].size() +
              groups.position_of(setting.labels[slot], family.shape[slot]);
  }
  return element;
}

void assign(const Names& names, const Study::Setting& setting, Assignment& assignment) {
  require_fitting_shape(names, *assignment.family, setting);
  if (setting.labels.empty()) {
    std::ranges::replace(assignment.settings, nullptr, &setting);
    return;
  }
  const std::size_t element = picked_element(names.groups, *assignment.family, setting);
  const Study::Setting*& slot = assignment.settings[element];
  if (slot != nullptr && !slot->labels.empty()) {
    throw InputError(
        setting.name.place,
        fmt::format("`{}` is set twice", names.element_name(*assignment.family, element)),
        "remove one of them");
  }
  slot = &setting;
}

}  // namespace

const Syntax& Assignment::syntax(const Names& names, std::size_t element) const {
  const Study::Setting& setting = *settings[element];
  if (setting.values.size() == 1) return setting.values.front();
  const Scope scope = Scope().at_element(names.groups, family->shape, element);
  return setting
      .values[element_in(names.groups, shape_given(names.groups, setting), setting.name, scope)];
}

Expr Assignment::value(Draft& draft, std::size_t element, const Scope& scope) const {
  return draft.translate(syntax(draft.names, element),
                         scope.at_element(draft.names.groups, family->shape, element));
}

std::vector<Assignment> assignments_of(const Names& names, std::span<const Study::Setting> settings,
                                       Family::Kind kind) {
  std::vector<Assignment> assignments;
  std::unordered_map<const Family*, std::size_t> positions;
  for (const Study::Setting& setting : settings) {
    Family& family = names.require(kind, setting.name);
    const auto [entry, is_new] = positions.emplace(&family, assignments.size());
    if (is_new) {
      assignments.push_back({&family, std::vector<const Study::Setting*>(names.size_of(family))});
    }
    assign(names, setting, assignments[entry->second]);
  }
  return assignments;
}

}  // namespace episweep::planning
