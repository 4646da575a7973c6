// Finds every name of the study, and the groups that it runs over.
#include <fmt/core.h>

#include <algorithm>

#include "engine/diagnostics/limits.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "engine/model/language/functions.hpp"
#include "engine/model/language/measures.hpp"
#include "engine/model/passes/draft.hpp"

namespace episweep::planning {
namespace {

/// A name on the left of a statement.
struct Mention {
  const Statement* statement;
  const Syntax* reference;
};

void declare_groups(Draft& draft) {
  for (const Study::Grouping& grouping : draft.study.groups) {
    Axis& axis = draft.plan.groupings.emplace_back(Axis{.name = grouping.name.text});
    for (const Word& label : grouping.labels) axis.labels.push_back(label.text);
  }
  draft.names.groups.groupings = draft.plan.groupings;
}

void check_table_names(const Study& study) {
  for (const Study::Table& table : study.tables) {
    const std::string& name = table.name.text;
    if (find_function(name) != nullptr || find_measure(name) != nullptr || name == "sum" ||
        name == "during" || name == "flow") {
      throw InputError(table.name.place, fmt::format("`{}` is already a function", name),
                       "give the table another name");
    }
  }
}

void declare_parameters(Draft& draft) {
  std::vector<std::pair<Family*, const Syntax*>> derived;
  for (const Study::Setting& setting : draft.study.parameters) {
    if (!setting.labels.empty()) continue;
    Family& family = draft.names.declare(Family::Kind::parameter, setting.name);
    for (const Word& grouping : setting.over) {
      family.shape.push_back(draft.names.groups.grouping_named(grouping));
    }
    if (setting.over.empty()) derived.emplace_back(&family, &setting.values.front());
  }
  infer_shapes(draft.names, derived);
}

// The groupings that an index could belong to.
Shape candidates_for(const Groups& groups, const Statement& statement, const Syntax& index) {
  Shape candidates;
  if (index.kind == Syntax::Kind::label) {
    std::vector<std::string> labels;
    for (std::size_t grouping = 0; grouping < groups.groupings.size(); ++grouping) {
      const std::vector<std::string>& own = groups.groupings[grouping].labels;
      if (std::ranges::find(own, index.name) != own.end()) candidates.push_back(grouping);
    }
    if (!candidates.empty()) return candidates;
    for (const Axis& axis : groups.groupings) {
      labels.insert(labels.end(), axis.labels.begin(), axis.labels.end());
    }
    throw InputError(index.place, fmt::format("there is no group `{}`", index.name),
                     labels.empty() ? "list it under [groups]" : spelling_hint(index.name, labels));
  }
  for (const Loop& loop : statement.loops) {
    if (loop.variable.text == index.name) return {groups.grouping_named(loop.grouping)};
  }
  throw InputError(
      index.place, fmt::format("the index `{}` is not known here", index.name),
      fmt::format("start the line with `for {0} in {1}:`, or pick one group by its "
                  "label in quotes",
                  index.name, groups.groupings.empty() ? "..." : groups.groupings[0].name));
}

// From the first mention that leaves no doubt. The others are held to it when they are expanded.
Shape shape_mentioned(const Groups& groups, const std::vector<Mention>& mentions) {
  for (const auto& [statement, reference] : mentions) {
    Shape shape;
    for (const Syntax& index : reference->operands) {
      const Shape candidates = candidates_for(groups, *statement, index);
      if (candidates.size() == 1) shape.push_back(candidates.front());
    }
    if (shape.size() == reference->operands.size()) return shape;
  }
  const Syntax& reference = *mentions.front().reference;
  throw InputError(reference.place,
                   fmt::format("the labels of `{}` belong to several groupings", reference.name),
                   "mention it once under `for ... in ...:`, or make the labels distinct");
}

void add_states(Draft& draft, Family& family) {
  std::vector<State>& states = draft.model.states;
  family.first_state = states.size();
  const std::size_t size = draft.names.size_of(family);
  if (states.size() + size > limits::compartments) {
    throw InputError(family.place,
                     fmt::format("the model has more than {} compartments", limits::compartments),
                     "use fewer groups");
  }
  for (std::size_t element = 0; element < size; ++element) {
    states.push_back({.name = draft.names.element_name(family, element),
                      .place = family.place,
                      .symbol = draft.model.graph->variable()});
  }
  draft.names.define(family, [&states, first = family.first_state](std::size_t element) {
    return states[first + element].symbol;
  });
}

void declare_model_names(Draft& draft) {
  std::vector<Family*> declared;
  std::unordered_map<const Family*, std::vector<Mention>> mentions;
  for (const Statement& statement : draft.study.model.equations) {
    const Family::Kind kind = statement.kind == Statement::Kind::definition
                                  ? Family::Kind::definition
                                  : Family::Kind::state;
    for (const Syntax* reference : {&statement.source, &statement.target}) {
      if (reference->kind == Syntax::Kind::nowhere) continue;
      Family* family = draft.names.find(reference->name);
      if (family == nullptr || family->kind != kind) {
        family = declared.emplace_back(&draft.names.declare(kind, word_of(*reference)));
      }
      mentions[family].push_back({&statement, reference});
    }
  }
  for (Family* family : declared) {
    family->shape = shape_mentioned(draft.names.groups, mentions[family]);
    if (family->kind == Family::Kind::state) add_states(draft, *family);
  }
}

}  // namespace

void declare_names(Draft& draft) {
  declare_groups(draft);
  check_table_names(draft.study);
  declare_parameters(draft);
  declare_model_names(draft);
}

}  // namespace episweep::planning
