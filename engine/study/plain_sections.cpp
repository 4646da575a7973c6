// The tables that need no data files.
#include <fmt/core.h>

#include <set>

#include "engine/diagnostics/limits.hpp"
#include "engine/study/fields.hpp"
#include "engine/study/parse.hpp"
#include "engine/study/schema.hpp"
#include "engine/study/sections.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

constexpr std::array<std::string_view, 2> kinds_of_time = {"continuous", "discrete"};
constexpr std::array<std::string_view, 2> scales = {"linear", "log"};

std::vector<Syntax> read_compartments(const Node& list) {
  std::vector<Syntax> names;
  for (const Node& item : items_of(list)) names.push_back(parse_reference(string_of(item)));
  return names;
}

Study::Values read_values(const Node& node) {
  if (node.value.text.find(':') != std::string::npos &&
      node.value.text.find('[') == std::string::npos) {
    throw InputError(node.place(), "this is not a range",
                     "write `{ from = 0, to = 1, count = 11 }`");
  }
  if (!node.is_table()) return {node.place(), syntax_list(node)};
  check_keys(node, {"from", "to", "count", "step", "scale"});
  Study::Values::Range range{syntax_of(required(node, "from", "0")),
                             syntax_of(required(node, "to", "1")), optional_syntax(node, "count"),
                             optional_syntax(node, "step")};
  require_either(node, "count", "step");
  const Node* scale = node.find("scale");
  range.is_logarithmic = scale != nullptr && index_of_choice(*scale, scales) == 1;
  if (range.is_logarithmic && range.step) {
    throw InputError(range.step->place, "a logarithmic range has no even step",
                     "give a `count` instead");
  }
  return {node.place(), {}, std::move(range)};
}

/// What HDF5 and netCDF allow of a dataset's name.
Word read_output_name(const Node& entry) {
  Word name = key_as_label(entry);
  const char32_t first = character_at(name.text, 0).code;
  const bool starts_well = is_letter(first) || is_digit(first) || first == '_';
  if (!starts_well || name.text.find_first_of("/\t") != std::string::npos ||
      name.text.ends_with(' ')) {
    throw InputError(name.place, fmt::format("`{}` cannot name a dataset", name.text),
                     "start with a letter, and leave out `/`; free text goes in its `label`");
  }
  return name;
}

}  // namespace

Study::Model read_model(const Node& root) {
  const Node* table = root.find("model");
  if (table == nullptr) {
    for (const Node& other : root.children) {
      const Node* extends = other.find("extends");
      if (extends == nullptr) continue;
      throw InputError(extends->key.place, fmt::format("`extends` lies inside [{}]", other.name),
                       "move it to the top, above every table");
    }
    throw InputError(
        root.place(), root.children.empty() ? "the study is empty" : "the study has no [model]",
        R"(add one with its `equations`, or start from another study with `extends = "NAME"`)");
  }
  check_keys(*table, keys_of("model"));
  const Node& equations = required(*table, "equations", R"("S -> I : beta * S * I")");
  if (equations.kind != Node::Kind::string) {
    refuse_type(equations, "text", R"(put the statements between `"""` and `"""`, one a line)");
  }
  Study::Model model{table->place(), parse_equations(equations.value)};
  if (model.equations.empty()) {
    throw InputError(equations.place(), "the model has no equations",
                     "add a flow such as `S -> I : beta * S * I`");
  }
  if (const Node* time = table->find("time")) {
    model.is_discrete = index_of_choice(*time, kinds_of_time) == 1;
  }
  if (const Node* infected = table->find("infected")) model.infected = read_compartments(*infected);
  if (const Node* not_new = table->find("not_new")) {
    for (const Node& item : items_of(*not_new)) {
      model.not_new.push_back(parse_arrow(string_of(item)));
    }
  }
  model.time_unit = optional_text(*table, "time_unit");
  return model;
}

std::vector<Study::Grouping> read_groups(const Node* table) {
  std::vector<Study::Grouping> groups;
  for (const Node& entry : entries_of(table)) {
    if (entry.kind != Node::Kind::list) {
      refuse_type(entry, "a list of labels", R"(write `["child", "adult"]`)");
    }
    if (entry.children.empty() || entry.children.size() > limits::groups) {
      throw InputError(entry.place(),
                       fmt::format("`{}` has {} groups", entry.name, entry.children.size()),
                       fmt::format("give from 1 to {} labels", limits::groups));
    }
    Study::Grouping& grouping = groups.emplace_back(Study::Grouping{key_as_name(entry)});
    std::set<std::string> seen;
    for (const Node& item : entry.children) {
      const Word& label = grouping.labels.emplace_back(label_of(item));
      if (seen.insert(label.text).second) continue;
      throw InputError(label.place, fmt::format("the label `{}` is given twice", label.text),
                       "keep one of them");
    }
  }
  return groups;
}

std::vector<Study::SweepAxis> read_sweep(const Node* table) {
  std::vector<Study::SweepAxis> axes;
  for (const Node& entry : entries_of(table)) {
    axes.push_back({key_as_name(entry), read_values(entry)});
  }
  return axes;
}

Study::Solve read_solve(const Node* table) {
  if (table == nullptr) return {};
  check_keys(*table, keys_of("solve"));
  Study::Solve solve{.place = table->place(),
                     .start = optional_syntax(*table, "start"),
                     .until = optional_syntax(*table, "until"),
                     .rtol = optional_syntax(*table, "rtol"),
                     .atol = optional_syntax(*table, "atol"),
                     .step = optional_syntax(*table, "step"),
                     .max_step = optional_syntax(*table, "max_step"),
                     .max_steps = optional_syntax(*table, "max_steps"),
                     .method = choice_of(table->find("method"), Method::automatic),
                     .memory = choice_of(table->find("memory"), MemoryForm::automatic)};
  if (const Node* times = table->find("times")) solve.times = read_values(*times);
  if (const Node* since = table->find("since")) solve.since = read_values(*since);
  if (const Node* method = table->find("method")) solve.method_place = method->place();
  if (const Node* memory = table->find("memory")) solve.memory_place = memory->place();
  return solve;
}

std::vector<Study::Output> read_outputs(const Node* table) {
  std::vector<Study::Output> outputs;
  for (const Node& entry : entries_of(table)) {
    if (entry.is_table()) check_keys(entry, {"value", "label", "units"});
    const Node& value = entry.is_table() ? required(entry, "value", "\"peak(I)\"") : entry;
    outputs.push_back({read_output_name(entry), syntax_of(value), optional_text(entry, "label"),
                       optional_text(entry, "units")});
  }
  return outputs;
}

std::vector<Study::Equilibrium> read_equilibria(const Node* table) {
  std::vector<Study::Equilibrium> equilibria;
  for (const Node& entry : entries_of(table)) {
    equilibria.push_back({key_as_name(entry), read_compartments(entry)});
  }
  return equilibria;
}

std::vector<Study::PlotHint> read_plot(const Node* table) {
  if (table != nullptr) check_keys(*table, keys_of("plot"));
  std::vector<Study::PlotHint> hints;
  for (const Node& entry : entries_of(table)) {
    hints.push_back({entry.name});
    for (const Node& item : items_of(entry)) hints.back().values.push_back(string_of(item).text);
  }
  return hints;
}

}  // namespace episweep
