// Nodes read as the types that a study expects. All throw InputError for another.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/study/node.hpp"
#include "engine/study/syntax.hpp"

namespace episweep {

[[noreturn]] void refuse_type(const Node& node, std::string_view expected, std::string cure);

/// The keys of a table; none if it is left out.
std::span<const Node> entries_of(const Node* table);
/// The items of a list; a single value stands for a list of one.
std::span<const Node> items_of(const Node& node);

/// The node must be a table with no other keys than these.
void check_keys(const Node& table, const std::vector<std::string>& known);
/// `example` shows a value for the key.
const Node& required(const Node& table, std::string_view key, std::string_view example);
/// The table must have exactly one of the two keys.
void require_either(const Node& table, std::string_view one, std::string_view other);
void forbid_beside(const Node& table, std::string_view key, const std::vector<std::string>& others);

const Passage& string_of(const Node& node);
std::string optional_text(const Node& table, std::string_view key);
/// A string or a number.
Word label_of(const Node& node);
/// A finite number or a quoted expression.
Syntax syntax_of(const Node& node);
std::optional<Syntax> optional_syntax(const Node& table, std::string_view key);
std::vector<Syntax> syntax_list(const Node& node);

/// The node's key, as a name that expressions can use.
Word key_as_name(const Node& node);
/// The node's key, as text that the result can show.
Word key_as_label(const Node& node);

std::size_t index_of_choice(const Node& node, std::span<const std::string_view> names);

template <class Choice>
Choice choice_of(const Node* node, Choice otherwise) {
  return node == nullptr ? otherwise
                         : static_cast<Choice>(index_of_choice(*node, names_of(otherwise)));
}

}  // namespace episweep
