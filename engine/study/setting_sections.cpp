// The tables that give values to parameters and compartments, singly or by group.
#include <fmt/core.h>

#include "engine/diagnostics/limits.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "engine/study/data_keys.hpp"
#include "engine/study/fields.hpp"
#include "engine/study/parse.hpp"
#include "engine/study/schema.hpp"
#include "engine/study/sections.hpp"
#include "engine/text/labelled_array.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

Labels labels_of(const Word& grouping, const Study& study) {
  std::vector<std::string> known;
  for (const Study::Grouping& candidate : study.groups) {
    known.push_back(candidate.name.text);
    if (candidate.name.text != grouping.text) continue;
    Labels labels;
    for (const Word& label : candidate.labels) labels.push_back(label.text);
    return labels;
  }
  throw InputError(grouping.place, fmt::format("[groups] has no `{}`", grouping.text),
                   spelling_hint(grouping.text, known));
}

/// In terms, which is what copying it costs.
std::size_t size_of(const Syntax& syntax) {
  std::size_t size = 1 + syntax.name.size() / sizeof(Syntax);
  for (const Syntax& operand : syntax.operands) size += size_of(operand);
  return size;
}

/// Refuses the study before its copies fill the memory.
void count_terms(std::size_t terms, const Node& node, Reading& reading) {
  reading.copied_terms += terms;
  if (reading.copied_terms <= limits::copied_terms) return;
  throw InputError(
      node.place(),
      fmt::format("the values by group and the events come to more than {} terms",
                  limits::copied_terms),
      "make a long expression a parameter of its own, and repeat an event with `every`");
}

/// A single value stands for all the groups that are left.
void flatten(const Node& node, std::span<const Labels> axes, std::vector<Syntax>& values,
             Reading& reading) {
  if (axes.empty() || node.kind != Node::Kind::list) {
    std::size_t count = 1;
    for (const Labels& axis : axes) count *= axis.size();
    const Syntax value = syntax_of(node);
    count_terms(count * size_of(value), node, reading);
    values.insert(values.end(), count, value);
    return;
  }
  if (node.children.size() != axes[0].size()) {
    throw InputError(node.place(),
                     fmt::format("this list has {} values, but there are {} groups",
                                 node.children.size(), axes[0].size()),
                     fmt::format("give {} for each of {}", axes.size() > 1 ? "a list" : "one",
                                 quoted_list(axes[0])));
  }
  for (const Node& item : node.children) {
    if (axes.size() > 1 && item.kind != Node::Kind::list) {
      refuse_type(item, "a list for each row", "write a matrix as `[[1, 2], [3, 4]]`");
    }
    flatten(item, axes.subspan(1), values, reading);
  }
}

std::vector<ArrayValue> read_grouped_file(const Node& table, const Node& file,
                                          const std::vector<Labels>& axes, Reading& reading) {
  std::vector<Diagnostic>& warnings = reading.study.warnings;
  if (table.find("column") == nullptr && table.find("where") == nullptr) {
    return read_array(reading.files.data(file), axes, read_format(table), warnings);
  }
  const Word column = label_of(required(table, "column", "\"population\""));
  const DataTable data = open_table(table, file, {column.text}, reading);
  return read_array(data, data.column(column.text, column.place), axes, read_format(table),
                    warnings);
}

void read_grouped(const Node& table, Study::Setting& setting, Reading& reading) {
  if (table.find("from") != nullptr) {
    refuse_type(table, "one value", "a range of values belongs in [sweep]");
  }
  check_keys(table, {"over", "values", "file", "column", "where", "dates", "decimal"});
  const Node& over = required(table, "over", R"(["age"])");
  std::vector<Labels> axes;
  std::size_t count = 1;
  for (const Node& item : items_of(over)) {
    setting.over.push_back({normalise_name(string_of(item).text), item.place()});
    count *= axes.emplace_back(labels_of(setting.over.back(), reading.study)).size();
    if (count > limits::grouped_cells) break;
  }
  if (axes.empty() || count > limits::grouped_cells) {
    throw InputError(
        over.place(),
        fmt::format("`over` must give from 1 to {} combinations of groups", limits::grouped_cells),
        R"(name one grouping or a few: `over = ["age"]`)");
  }
  require_either(table, "values", "file");
  forbid_beside(table, "values", {"column", "where"});
  if (const Node* values = table.find("values")) {
    return flatten(*values, axes, setting.values, reading);
  }
  count_terms(count, table, reading);
  for (ArrayValue& value : read_grouped_file(table, *table.find("file"), axes, reading)) {
    setting.values.push_back({.place = std::move(value.place), .number = value.number});
  }
}

/// The key is a name, or picks one element: `'I["child"]'`, also written `"I[child]"`.
Study::Setting setting_for(const Node& entry) {
  if (entry.key.text.find('[') == std::string::npos) return {key_as_name(entry)};
  const Syntax reference = parse_reference(entry.key);
  Study::Setting setting{{reference.name, reference.place}};
  for (const Syntax& index : reference.operands) {
    setting.labels.push_back({index.name, index.place});
  }
  return setting;
}

Study::Setting read_one_setting(const Node& entry, Reading& reading) {
  Study::Setting setting = setting_for(entry);
  if (entry.kind == Node::Kind::list) {
    refuse_type(
        entry, "one value",
        R"(to try several, list them in [sweep]; for one per group, write `{ over = ["age"], values = [...] }`)");
  }
  if (entry.is_table() && setting.labels.empty()) {
    read_grouped(entry, setting, reading);
  } else {
    setting.values.push_back(syntax_of(entry));
  }
  return setting;
}

/// All but its time.
Study::Event read_event(const Node& table, Reading& reading) {
  check_keys(table, keys_of("events"));
  require_either(table, "at", "when");
  forbid_beside(table, "when", {"every"});
  const Node& set = required(table, "set", R"({ S = "0.9 * S" })");
  if (entries_of(&set).empty()) {
    throw InputError(set.place(), "this event changes nothing",
                     R"(write `set = { S = "0.9 * S" }`)");
  }
  return {.place = table.place(),
          .when = optional_syntax(table, "when"),
          .every = optional_syntax(table, "every"),
          .set = read_settings(&set, reading)};
}

std::size_t size_of(const Study::Event& event) {
  std::size_t size = sizeof(event) / sizeof(Syntax) + (event.every ? size_of(*event.every) : 0);
  for (const Study::Setting& setting : event.set) {
    for (const Syntax& value : setting.values) size += size_of(value);
  }
  return size;
}

}  // namespace

std::vector<Study::Setting> read_settings(const Node* table, Reading& reading) {
  std::vector<Study::Setting> settings;
  for (const Node& entry : entries_of(table)) settings.push_back(read_one_setting(entry, reading));
  return settings;
}

std::vector<Study::Setting> read_parameters(const Node* table, Reading& reading) {
  for (const Node& entry : entries_of(table)) key_as_name(entry);  // here no key picks an element
  return read_settings(table, reading);
}

std::vector<Study::Setting> read_initial(const Node* table, Reading& reading) {
  std::vector<Study::Setting> settings;
  for (const Node& entry : entries_of(table)) {
    if (entry.is_table() && entry.find("over") == nullptr) {
      check_keys(entry, {"inflow", "over", "values", "file"});
    }
    const Node* inflow = entry.find("inflow");
    if (inflow == nullptr) {
      settings.push_back(read_one_setting(entry, reading));
      continue;
    }
    check_keys(entry, {"inflow"});
    settings.push_back(setting_for(entry));
    settings.back().values.push_back(syntax_of(*inflow));
    settings.back().is_inflow = true;
  }
  return settings;
}

std::vector<Study::Scenario> read_scenarios(const Node* table, Reading& reading) {
  std::vector<Study::Scenario> scenarios;
  for (const Node& entry : entries_of(table)) {
    if (!entry.is_table()) {
      refuse_type(entry, "a table", R"(name each scenario: `drugs = { gamma = "1.05 * gamma" }`)");
    }
    scenarios.push_back({key_as_label(entry), read_settings(&entry, reading)});
  }
  return scenarios;
}

std::vector<Study::Event> read_events(const Node* list, Reading& reading) {
  if (list == nullptr) return {};
  std::vector<Study::Event> events;
  for (const Node& table : items_of(*list)) {
    Study::Event event = read_event(table, reading);
    const Node* at = table.find("at");
    if (at == nullptr) {
      events.push_back(std::move(event));
      continue;
    }
    count_terms(items_of(*at).size() * size_of(event), table, reading);
    for (Syntax& time : syntax_list(*at)) {
      event.at = std::move(time);
      events.push_back(event);
    }
  }
  return events;
}

}  // namespace episweep
