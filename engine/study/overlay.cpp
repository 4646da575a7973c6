#include "engine/study/overlay.hpp"

#include <fmt/core.h>

#include <array>
#include <map>
#include <utility>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "engine/study/schema.hpp"
#include "engine/study/toml.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

/// Two keys that exclude each other, in a table that is known by a third.
struct Rivals {
  std::string_view beside;
  std::string_view one;
  std::string_view other;
};
constexpr std::array<Rivals, 2> rival_keys = {
    {{"from", "count", "step"}, {"over", "values", "file"}}};

void drop_rivals(Node& base, const Node& changes) {
  for (const auto& [beside, one, other] : rival_keys) {
    if (base.find(beside) == nullptr) continue;
    const bool has_one = changes.find(one) != nullptr;
    if (has_one != (changes.find(other) != nullptr)) base.erase(has_one ? other : one);
  }
  if (base.find("over") != nullptr && changes.find("values") != nullptr) {
    base.erase("column");
    base.erase("where");
  }
}

void merge_tables(Node& base, Node changes, int depth) {
  if (depth > 1) drop_rivals(base, changes);
  std::map<std::string, std::size_t> positions;
  for (const Node& child : base.children) positions.emplace(child.name, positions.size());
  for (Node& change : changes.children) {
    const auto position = positions.find(change.name);
    if (position == positions.end()) {
      if (change.is_false()) {
        throw InputError(change.key.place, fmt::format("there is no `{}` to remove", change.name),
                         spelling_hint(change.name, base.names()));
      }
      base.children.push_back(std::move(change));
      continue;
    }
    Node& old = base.children[position->second];
    const bool is_partial =
        !change.is_inline || depth == 0 || std::ranges::any_of(change.children, &Node::is_false);
    if (old.is_table() && change.is_table() && is_partial) {
      merge_tables(old, std::move(change), depth + 1);
    } else {
      old = std::move(change);
    }
  }
  std::erase_if(base.children, [](const Node& child) { return child.is_false(); });
}

/// What is not a TOML value is taken as a string: `rk4`, `2*gamma`, `data/flu.csv`.
Node read_setting(const std::shared_ptr<const Source>& argument) {
  const std::string_view text = argument->text;
  const std::size_t equals = text.find('=');
  const std::string_view value =
      equals == std::string_view::npos ? "" : trim(text.substr(equals + 1));
  if (value.empty() || trim(text.substr(0, equals)).empty()) {
    throw InputError({argument, 0, text.size()}, "expected KEY=VALUE",
                     "write `--set beta=0.5` or `--set solve.method=rk4`");
  }
  try {
    return read_toml(argument, text);
  } catch (const InputError&) {
    if (value.find_first_of("[{\"'") == 0) throw;
  }
  Node changes = read_toml(argument, std::string(text.substr(0, equals)) + "=0");
  Node* leaf = &changes;
  while (!leaf->children.empty()) leaf = &leaf->children.back();
  leaf->kind = Node::Kind::string;
  leaf->value = {std::string(value),
                 {argument, static_cast<std::size_t>(value.data() - text.data()), value.size()}};
  return changes;
}

Node keyed(Node node, const std::string& key) {
  node.name = key;
  node.key = {key, node.place()};
  return node;
}

Node table_of(Node child) {
  Node table{.value = {.place = child.place()}};
  table.children.push_back(std::move(child));
  return table;
}

[[noreturn]] void refuse_setting(const Node& root, const Node& change) {
  const Node* parameters = root.find("parameters");
  std::vector<std::string> known =
      parameters == nullptr ? std::vector<std::string>{} : parameters->names();
  if (change.is_table()) known = keys_of("");
  std::string cure = spelling_hint(change.name, known);
  for (const Node& table : root.children) {
    if (table.find(change.name) != nullptr) {
      cure = fmt::format("write `{}.{}`", table.name, change.name);
    }
  }
  if (const auto home = table_with_key(change.name)) {
    cure = fmt::format("write `{}.{}`", *home, change.name);
  }
  throw InputError(change.key.place,
                   fmt::format("the study has no {} `{}`",
                               change.is_table() ? "table" : "parameter", change.name),
                   cure);
}

void set_parameter(Node& root, Node change) {
  Node* parameters = root.find("parameters");
  const Node* old = parameters == nullptr ? nullptr : parameters->find(change.name);
  if (old == nullptr) refuse_setting(root, change);
  if (old->find("over") != nullptr && !change.is_table() && !change.is_false()) {
    change = keyed(table_of(keyed(std::move(change), "values")), old->key.text);
    change.name = old->name;
  }
  if (Node* sweep = root.find("sweep")) sweep->erase(change.name);
  merge_tables(*parameters, table_of(std::move(change)), 1);
}

}  // namespace

void overlay(Node& root, Node changes) {
  root.value.place = changes.place();
  merge_tables(root, std::move(changes), 0);
}

void apply_setting(Node& root, const std::shared_ptr<const Source>& argument) {
  for (Node& change : read_setting(argument).children) {
    const Node* parameters = root.find("parameters");
    const bool is_parameter = parameters != nullptr && parameters->find(change.name) != nullptr;
    if (change.name == "parameters" && change.is_table()) {
      for (Node& parameter : change.children) set_parameter(root, std::move(parameter));
    } else if (!is_key_of("", change.name) || (is_parameter && !change.is_table())) {
      set_parameter(root, std::move(change));
    } else if (change.name == "extends" || change.name == "files") {
      throw InputError(change.key.place, fmt::format("`--set` cannot change `{}`", change.name),
                       "change it in the study's file");
    } else {
      merge_tables(root, table_of(std::move(change)), 0);
    }
  }
}

}  // namespace episweep
