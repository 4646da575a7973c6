#include "engine/study/fields.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <utility>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "engine/study/lexer.hpp"
#include "engine/study/parse.hpp"
#include "engine/study/schema.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

using KeyNote = std::pair<std::string_view, std::string_view>;

constexpr std::array<KeyNote, 5> table_examples = {{{"set", R"({ S = "0.9 * S" })"},
                                                    {"observe", R"({ cases = "I" })"},
                                                    {"free", "{ beta = [0, 50] }"},
                                                    {"where", R"({ region = "North" })"},
                                                    {"vary", R"x({ beta = "uniform(1, 3)" })x"}}};

/// What other programs call a key, and its name here.
constexpr std::array<KeyNote, 24> other_words = {
    {{"min", "from"},       {"start", "from"},  {"max", "to"},     {"stop", "to"},
     {"end", "to"},         {"n", "count"},     {"num", "count"},  {"points", "count"},
     {"size", "count"},     {"by", "step"},     {"log", "scale"},  {"end", "until"},
     {"stop", "until"},     {"t_end", "until"}, {"tmax", "until"}, {"to", "until"},
     {"duration", "until"}, {"dt", "step"},     {"tol", "rtol"},   {"tolerance", "rtol"},
     {"solver", "method"},  {"file", "data"},   {"time", "at"},    {"name", "title"}}};

void check_is_table(const Node& node) {
  if (node.is_table()) return;
  const auto* const example = std::ranges::find(table_examples, node.name, &KeyNote::first);
  if (example != table_examples.end()) {
    refuse_type(node, "a table", fmt::format("write `{} = {}`", node.name, example->second));
  }
  refuse_type(node, "a table",
              fmt::format("start it with the line `[{}]`, and put its keys below",
                          node.name == "events" ? "[events]" : node.name));
}

std::string cure_for_key(const Node& table, const Node& entry,
                         const std::vector<std::string>& known) {
  if (entry.name == "title" || entry.name == "extends") {
    return "move it to the top, above every table";
  }
  for (const auto& [other, own] : other_words) {
    if (other == entry.name && std::ranges::count(known, own) > 0) {
      return fmt::format("did you mean `{}`?", own);
    }
  }
  if (nearest_name(entry.name, known)) return spelling_hint(entry.name, known);
  const bool is_section = table.name.empty() || is_key_of("", table.name);
  if (const auto home = table_with_key(entry.name); home && is_section) {
    return fmt::format("it belongs in [{}]; here {}", *home, spelling_hint(entry.name, known));
  }
  if (table.name == "sample" && entry.value.text.ends_with(')')) {
    return "a law goes under `[sample.vary]`";
  }
  return spelling_hint(entry.name, known);
}

Word checked_label(const Passage& passage) {
  const std::string& text = passage.text;
  if (trim(text).empty() || printable(text) != text || text.find('\n') != std::string::npos) {
    throw InputError(passage.place, "this label is empty or holds a control character",
                     "use ordinary text on one line");
  }
  return {normalise_label(text), passage.place};
}

}  // namespace

void refuse_type(const Node& node, std::string_view expected, std::string cure) {
  constexpr std::array<std::string_view, 5> kinds = {"true or false", "a number", "text", "a list",
                                                     "a table"};
  throw InputError(node.place(),
                   fmt::format("`{}` takes {}, not {}", node.name, expected,
                               kinds.at(static_cast<std::size_t>(node.kind))),
                   std::move(cure));
}

std::span<const Node> entries_of(const Node* table) {
  if (table == nullptr) return {};
  check_is_table(*table);
  return table->children;
}

std::span<const Node> items_of(const Node& node) {
  if (node.kind == Node::Kind::list) return node.children;
  return {&node, 1};
}

void check_keys(const Node& table, const std::vector<std::string>& known) {
  for (const Node& entry : entries_of(&table)) {
    if (std::ranges::find(known, entry.name) != known.end()) continue;
    throw InputError(
        entry.key.place,
        fmt::format("unknown {} `{}`{}", entry.is_table() ? "table" : "key", entry.key.text,
                    table.name.empty() ? "" : " in `" + table.name + "`"),
        cure_for_key(table, entry, known));
  }
}

const Node& required(const Node& table, std::string_view key, std::string_view example) {
  if (const Node* found = table.find(key)) return *found;
  throw InputError(table.place(), fmt::format("`{}` needs the key `{}`", table.name, key),
                   fmt::format("add it, for example `{} = {}`", key, example));
}

void require_either(const Node& table, std::string_view one, std::string_view other) {
  if (table.find(one) == nullptr && table.find(other) == nullptr) {
    throw InputError(table.place(),
                     fmt::format("`{}` needs the key `{}` or `{}`", table.name, one, other),
                     "add one of them");
  }
  forbid_beside(table, one, {std::string(other)});
}

void forbid_beside(const Node& table, std::string_view key,
                   const std::vector<std::string>& others) {
  if (table.find(key) == nullptr) return;
  for (const std::string& other : others) {
    const Node* found = table.find(other);
    if (found == nullptr) continue;
    throw InputError(
        found->key.place, fmt::format("`{}` does not go with `{}`", other, key),
        fmt::format("remove one of them; `{} = false` removes an inherited key", other));
  }
}

const Passage& string_of(const Node& node) {
  if (node.kind != Node::Kind::string) refuse_type(node, "text", "give one value, in quotes");
  return node.value;
}

std::string optional_text(const Node& table, std::string_view key) {
  const Node* found = table.find(key);
  return found == nullptr ? "" : string_of(*found).text;
}

Word label_of(const Node& node) {
  return checked_label(node.kind == Node::Kind::number ? node.value : string_of(node));
}

Syntax syntax_of(const Node& node) {
  if (node.kind == Node::Kind::string) return parse_expression(node.value);
  if (node.kind != Node::Kind::number) {
    refuse_type(node, "a number or a quoted expression",
                node.kind == Node::Kind::boolean ? "write a switch as 1 or 0" : "give one value");
  }
  if (!std::isfinite(node.number)) {
    throw InputError(node.place(), fmt::format("`{}` must be finite", node.name),
                     "give a number; a very large one can stand for never");
  }
  return {.place = node.place(), .number = node.number};
}

std::optional<Syntax> optional_syntax(const Node& table, std::string_view key) {
  const Node* found = table.find(key);
  return found == nullptr ? std::nullopt : std::optional(syntax_of(*found));
}

std::vector<Syntax> syntax_list(const Node& node) {
  std::vector<Syntax> list;
  for (const Node& item : items_of(node)) list.push_back(syntax_of(item));
  if (list.empty()) throw InputError(node.place(), "this list is empty", "give one value at least");
  return list;
}

Word key_as_name(const Node& node) {
  if (!is_name(node.key.text)) {
    throw InputError(node.key.place, fmt::format("`{}` cannot be a name", node.key.text),
                     "start with a letter, go on with letters, digits and `_`, and avoid "
                     "`and`, `or`, `not`, `for`, `in` and `after`");
  }
  return {node.name, node.key.place};
}

Word key_as_label(const Node& node) {
  return checked_label(node.key);
}

std::size_t index_of_choice(const Node& node, std::span<const std::string_view> names) {
  const std::string& text = string_of(node).text;
  const auto found = std::ranges::find(names, text);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  throw InputError(node.place(), fmt::format("`{}` cannot be `{}`", node.name, text),
                   spelling_hint(text, {names.begin(), names.end()}));
}

}  // namespace episweep
