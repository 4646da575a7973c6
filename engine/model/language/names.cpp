#include "engine/model/language/names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/spelling.hpp"

namespace episweep::planning {

std::string_view Family::kind_name() const {
  switch (kind) {
    case Kind::parameter: return "a parameter";
    case Kind::state: return "a compartment";
    case Kind::output: return "an output";
    default: return "a definition";
  }
}

Names::Descent::Descent(Names& names, const Place& place) : depth_(names.depth_) {
  constexpr std::size_t deepest = 2000;
  if (depth_ == deepest) {
    throw InputError(place, "too long a chain of values depend on one another here",
                     "write each one after those that it uses");
  }
  ++depth_;
}

Family& Names::declare(Family::Kind kind, const Word& name, Shape shape) {
  Family& family = families.emplace_back(
      Family{.kind = kind, .name = name.text, .place = name.place, .shape = std::move(shape)});
  if (kind == Family::Kind::hidden) return family;
  if (name.text == "t" || name.text == "pi" || name.text == "reff") {
    throw InputError(name.place, fmt::format("the name `{}` is reserved", name.text),
                     "choose another name");
  }
  if (const auto [entry, is_new] = by_name_.emplace(name.text, &family); !is_new) {
    throw InputError(name.place,
                     fmt::format("`{}` is {} here, but it is already {}", name.text,
                                 family.kind_name(), entry->second->kind_name()),
                     kind == Family::Kind::state && entry->second->kind == Family::Kind::parameter
                         ? "rename one of them; a starting value belongs under [initial]"
                         : "rename or remove one of them");
  }
  return family;
}

Family* Names::find(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

Family& Names::require(Family::Kind kind, const Word& name) const {
  Family* family = find(name.text);
  if (family != nullptr && family->kind == kind) return *family;
  const bool wants_parameter = kind == Family::Kind::parameter;
  const std::string_view wanted = wants_parameter ? "parameter" : "compartment";
  if (family == nullptr) {
    throw InputError(name.place, fmt::format("there is no {} `{}`", wanted, name.text),
                     spelling_hint(name.text, names_of({kind})));
  }
  throw InputError(
      name.place, fmt::format("`{}` is {}, not a {}", name.text, family->kind_name(), wanted),
      wants_parameter
          ? fmt::format("only names in [parameters] can vary: add one there, and give `{}` its "
                        "value through that",
                        name.text)
          : fmt::format("name a compartment; a value that only events change is one with "
                        "`d{}/dt = 0`",
                        name.text));
}

std::vector<std::string> Names::names_of(std::initializer_list<Family::Kind> kinds) const {
  std::vector<std::string> names;
  for (const Family& family : families) {
    if (std::ranges::count(kinds, family.kind) > 0) names.push_back(family.name);
  }
  return names;
}

void Names::define(Family& family, std::function<Expr(std::size_t)> compute) const {
  family.compute = std::move(compute);
  family.values.assign(size_of(family), 0);
  family.progress.assign(family.values.size(), Family::Progress::untouched);
}

Expr Names::value(Family& family, std::size_t element, const Place& use) {
  if (family.progress[element] == Family::Progress::done) return family.values[element];
  if (family.progress[element] == Family::Progress::under_way) refuse_cycle(family, element, use);
  const Descent descent(*this, use);
  family.progress[element] = Family::Progress::under_way;
  under_way_.emplace_back(&family, element);
  family.values[element] = family.compute(element);
  under_way_.pop_back();
  family.progress[element] = Family::Progress::done;
  return family.values[element];
}

const Exprs& Names::values(Family& family) {
  for (std::size_t element = 0; element < family.values.size(); ++element) {
    value(family, element, family.place);
  }
  return family.values;
}

std::size_t Names::size_of(const Family& family) const {
  return groups.size_of(family.shape, family.place);
}

std::string Names::element_name(const Family& family, std::size_t element) const {
  return groups.element_name(family.name, family.shape, element);
}

void Names::refuse_cycle(const Family& family, std::size_t element, const Place& use) const {
  const std::string name = element_name(family, element);
  std::string cycle;
  for (auto step = std::ranges::find(under_way_, std::pair(&family, element));
       step != under_way_.end(); ++step) {
    cycle += fmt::format("`{}` needs ", element_name(*step->first, step->second));
  }
  throw InputError(use, fmt::format("`{0}` depends on itself: {1}`{0}`", name, cycle),
                   "break the cycle: give one of them a value that needs none of the others");
}

}  // namespace episweep::planning
