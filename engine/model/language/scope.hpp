// Where an expression stands: what it may use, and which groups it is expanded at.
#pragma once

#include "engine/model/language/names.hpp"

namespace episweep::planning {

/// What an expression may use. Each includes those before it.
enum class Reach {
  parameters,
  constants,  // definitions too, if they use neither time nor states
  time,
  states,
};

struct Scope {
  struct Binding {
    std::string_view variable;
    Member member;
  };

  Reach reach = Reach::parameters;
  std::string_view where;  // for messages: "[parameters]", "an event's time"
  bool has_since = false;
  bool has_reff = false;
  /// Gives the value of a call such as `peak(I)`. Set only in an output, outside such a call.
  const std::function<Expr(const Syntax&, const Scope&)>* measure = nullptr;

  std::vector<Binding> loops;
  std::vector<Member> element;  // what a grouped name without an index stands for

  /// In a scenario's override, its own name means the value that it would otherwise have.
  const Family* overridden = nullptr;
  const std::function<Expr(std::size_t)>* otherwise = nullptr;

  /// Null if `index` is not a loop variable.
  const Binding* binding_of(const Syntax& index) const;
  Scope at_element(const Groups& groups, const Shape& shape, std::size_t index) const;
  Scope in_loops(std::span<const Loop> more, const std::vector<Member>& members) const;
};

/// The element of `family` that `reference` names, by its indices or else by `scope.element`.
std::size_t element_of(const Names& names, const Family& family, const Syntax& reference,
                       const Scope& scope);
/// The element of something with this shape that `scope.element` picks.
std::size_t element_in(const Groups& groups, const Shape& shape, const Word& name,
                       const Scope& scope);

/// The groupings over which `expression` works element by element.
Shape shape_of(const Names& names, const Syntax& expression);
/// Gives each family the shape of its expression, which may use the others.
void infer_shapes(const Names& names, std::span<const std::pair<Family*, const Syntax*>> families);

/// Positions in `Model::states`: every element of a name that has no index.
std::vector<std::size_t> states_named(const Names& names, const Syntax& reference);

}  // namespace episweep::planning
