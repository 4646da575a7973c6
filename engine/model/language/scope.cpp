#include "engine/model/language/scope.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "engine/model/language/measures.hpp"

namespace episweep::planning {
namespace {

// `I[age, "high"]` works element by element over `age`.
bool names_grouping(const Groups& groups, const Syntax& index) {
  return index.kind == Syntax::Kind::name &&
         groups.find_grouping(index.name) < groups.groupings.size();
}

[[noreturn]] void refuse_missing_index(const Groups& groups, const Shape& shape, const Word& name,
                                       const Scope& scope) {
  std::string indices;
  for (const std::size_t grouping : shape) {
    const auto loop = std::ranges::find(scope.loops, grouping, [](const Scope::Binding& binding) {
      return binding.member.grouping;
    });
    indices += indices.empty() ? "" : ", ";
    indices += loop != scope.loops.end()
                   ? std::string(loop->variable)
                   : fmt::format("\"{}\"", groups.groupings[grouping].labels.front());
  }
  throw InputError(
      name.place,
      fmt::format("`{}` {}, but a single value is needed here", name.text, groups.describe(shape)),
      fmt::format("pick one, as in `{0}[{1}]`, or add them up with `sum({0})`", name.text,
                  indices));
}

// The second `age` of a shape goes with the second `age` of the scope.
std::size_t implied_position(const Groups& groups, const Shape& shape, std::size_t index,
                             const Word& name, const Scope& scope) {
  const std::size_t grouping = shape[index];
  const auto offered = std::ranges::count(scope.element, grouping, &Member::grouping);
  const auto wanted = std::ranges::count(shape, grouping);
  if (offered < wanted) refuse_missing_index(groups, shape, name, scope);
  if (offered > wanted) {
    throw InputError(name.place,
                     fmt::format("`{}` could go with the rows or with the columns", name.text),
                     "write this among the equations, with indices: `for a in ..., b in ...:`");
  }
  auto skipped = std::count(shape.begin(), shape.begin() + index, grouping);
  return std::ranges::find_if(
             scope.element,
             [&](Member member) { return member.grouping == grouping && skipped-- == 0; })
      ->position;
}

[[noreturn]] void refuse_index(const Axis& grouping, const Syntax& index, const Scope& scope) {
  std::vector<std::string> variables;
  variables.reserve(scope.loops.size());
  for (const Scope::Binding& loop : scope.loops) variables.emplace_back(loop.variable);
  std::string cure = fmt::format("bring it in with `for {} in {}`", index.name, grouping.name);
  if (const auto label = nearest_name(index.name, grouping.labels)) {
    cure = fmt::format("a group's label needs quotes: \"{}\"", *label);
  } else if (!variables.empty()) {
    cure += ", or use " + quoted_list(variables);
  }
  throw InputError(index.place, fmt::format("the index `{}` is not known here", index.name), cure);
}

Shape implied_by_indices(const Groups& groups, const Syntax& reference) {
  Shape shape;
  for (const Syntax& index : reference.operands) {
    if (names_grouping(groups, index)) shape.push_back(groups.find_grouping(index.name));
  }
  return shape;
}

std::size_t position_of(const Groups& groups, const Syntax& reference, std::size_t slot,
                        std::size_t grouping, const Scope& scope) {
  const Syntax& index = reference.operands[slot];
  if (index.kind == Syntax::Kind::label) return groups.position_of(word_of(index), grouping);
  const Axis& axis = groups.groupings[grouping];
  if (const Scope::Binding* loop = scope.binding_of(index)) {
    if (loop->member.grouping == grouping) return loop->member.position;
    throw InputError(
        index.place,
        fmt::format("`{}` {}, but this index of `{}` runs over `{}`", index.name,
                    groups.describe({loop->member.grouping}), reference.name, axis.name),
        "give the indices in the same order everywhere");
  }
  if (index.name != axis.name) refuse_index(axis, index, scope);
  const auto earlier =
      std::count_if(reference.operands.begin(), reference.operands.begin() + slot,
                    [&](const Syntax& other) { return names_grouping(groups, other); });
  return implied_position(groups, implied_by_indices(groups, reference), earlier,
                          word_of(reference), scope);
}

// The arguments of a call that may give it groups.
Shape shape_of_call(const Names& names, const Syntax& call) {
  Shape shape;
  if (call.name == "sum") return shape;
  const Signature* signature = find_measure(call.name);
  for (std::size_t slot = 0; slot < call.operands.size(); ++slot) {
    const Syntax& argument = call.operands[slot];
    if (signature != nullptr && signature->measure == Measure::r0) {
      widen(shape, implied_by_indices(names.groups, argument));
    } else if (signature == nullptr || !signature->names_equilibrium(slot)) {
      widen(shape, shape_of(names, argument));
    }
  }
  return shape;
}

}  // namespace

const Scope::Binding* Scope::binding_of(const Syntax& index) const {
  if (index.kind != Syntax::Kind::name || !index.operands.empty()) return nullptr;
  const auto found = std::ranges::find(loops, index.name, &Binding::variable);
  return found == loops.end() ? nullptr : &*found;
}

Scope Scope::at_element(const Groups& groups, const Shape& shape, std::size_t index) const {
  Scope inner = *this;
  inner.element = groups.members_of(shape, index);
  return inner;
}

Scope Scope::in_loops(std::span<const Loop> more, const std::vector<Member>& members) const {
  Scope inner = *this;
  for (std::size_t index = 0; index < more.size(); ++index) {
    const Word& variable = more[index].variable;
    if (std::ranges::count(inner.loops, variable.text, &Binding::variable) > 0) {
      throw InputError(variable.place,
                       fmt::format("the index `{}` is already in use", variable.text),
                       "choose another letter for this one");
    }
    inner.loops.push_back({variable.text, members[index]});
  }
  return inner;
}

std::size_t element_in(const Groups& groups, const Shape& shape, const Word& name,
                       const Scope& scope) {
  std::size_t element = 0;
  for (std::size_t slot = 0; slot < shape.size(); ++slot) {
    element = element * groups.groupings[shape[slot]].size() +
              implied_position(groups, shape, slot, name, scope);
  }
  return element;
}

std::size_t element_of(const Names& names, const Family& family, const Syntax& reference,
                       const Scope& scope) {
  const Groups& groups = names.groups;
  const Shape& shape = family.shape;
  if (reference.operands.empty()) {
    return shape.empty() ? 0 : element_in(groups, shape, word_of(reference), scope);
  }
  if (reference.operands.size() != shape.size()) {
    throw InputError(reference.place, fmt::format("`{}` {}", family.name, groups.describe(shape)),
                     shape.empty() ? "leave out the index, or give it groups wherever it is set"
                                   : "give one index for each grouping");
  }
  std::size_t element = 0;
  for (std::size_t slot = 0; slot < shape.size(); ++slot) {
    element = element * groups.groupings[shape[slot]].size() +
              position_of(groups, reference, slot, shape[slot], scope);
  }
  return element;
}

Shape shape_of(const Names& names, const Syntax& expression) {
  if (expression.kind == Syntax::Kind::call) return shape_of_call(names, expression);
  if (expression.kind == Syntax::Kind::name) {
    if (!expression.operands.empty()) return implied_by_indices(names.groups, expression);
    const Family* family = names.find(expression.name);
    return family != nullptr ? family->shape : Shape();
  }
  Shape shape;
  for (const Syntax& operand : expression.operands) widen(shape, shape_of(names, operand));
  return shape;
}

void infer_shapes(const Names& names, std::span<const std::pair<Family*, const Syntax*>> families) {
  for (bool has_grown = true; has_grown;) {
    has_grown = false;
    for (const auto& [family, expression] : families) {
      Shape shape = shape_of(names, *expression);
      has_grown = has_grown || shape.size() > family->shape.size();
      family->shape = std::move(shape);
    }
  }
}

std::vector<std::size_t> states_named(const Names& names, const Syntax& reference) {
  const Family& family = names.require(Family::Kind::state, word_of(reference));
  const Shape shape = shape_of(names, reference);
  std::vector<std::size_t> states(names.groups.size_of(shape, reference.place));
  for (std::size_t index = 0; index < states.size(); ++index) {
    const Scope scope = Scope().at_element(names.groups, shape, index);
    states[index] = family.first_state + element_of(names, family, reference, scope);
  }
  return states;
}

}  // namespace episweep::planning
