#include "engine/model/language/groups.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/limits.hpp"
#include "engine/diagnostics/spelling.hpp"

namespace episweep::planning {

std::size_t Groups::find_grouping(std::string_view name) const {
  return std::ranges::find(groupings, name, &Axis::name) - groupings.begin();
}

std::size_t Groups::grouping_named(const Word& name) const {
  if (const std::size_t found = find_grouping(name.text); found < groupings.size()) return found;
  std::vector<std::string> known;
  known.reserve(groupings.size());
  for (const Axis& grouping : groupings) known.push_back(grouping.name);
  throw InputError(name.place, fmt::format("there is no grouping `{}`", name.text),
                   known.empty()
                       ? fmt::format(R"(list it under [groups]: {} = ["...", "..."])", name.text)
                       : spelling_hint(name.text, known));
}

std::size_t Groups::position_of(const Word& label, std::size_t grouping) const {
  const Axis& axis = groupings[grouping];
  const auto found = std::ranges::find(axis.labels, label.text);
  if (found != axis.labels.end()) return found - axis.labels.begin();
  throw InputError(label.place, fmt::format("`{}` has no group `{}`", axis.name, label.text),
                   spelling_hint(label.text, axis.labels));
}

Shape Groups::shape_of(std::span<const Loop> loops) const {
  Shape shape;
  for (const Loop& loop : loops) shape.push_back(grouping_named(loop.grouping));
  return shape;
}

std::size_t Groups::size_of(const Shape& shape, const Place& place) const {
  std::size_t size = 1;
  for (const std::size_t grouping : shape) {
    size *= groupings[grouping].size();
    if (size > limits::grouped_cells) {
      throw InputError(
          place,
          fmt::format("this runs over more than {} combinations of groups", limits::grouped_cells),
          "use fewer groups, or fewer groupings at once");
    }
  }
  return size;
}

std::vector<Member> Groups::members_of(const Shape& shape, std::size_t element) const {
  std::vector<Member> members(shape.size());
  for (std::size_t index = shape.size(); index-- > 0;) {
    const std::size_t size = groupings[shape[index]].size();
    members[index] = {shape[index], element % size};
    element /= size;
  }
  return members;
}

std::string Groups::element_name(const std::string& name, const Shape& shape,
                                 std::size_t element) const {
  std::string text = name;
  const char* separator = "[";
  for (const Member member : members_of(shape, element)) {
    text += separator;
    text += groupings[member.grouping].labels[member.position];
    separator = ", ";
  }
  return shape.empty() ? text : text + "]";
}

std::string Groups::describe(const Shape& shape) const {
  std::vector<std::string> names;
  for (const std::size_t grouping : shape) names.push_back(groupings[grouping].name);
  return shape.empty() ? "has no groups" : "runs over " + quoted_list(names);
}

void widen(Shape& shape, const Shape& more) {
  for (const std::size_t grouping : more) {
    if (std::ranges::count(shape, grouping) < std::ranges::count(more, grouping)) {
      shape.push_back(grouping);
    }
  }
}

}  // namespace episweep::planning
