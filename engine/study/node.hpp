// A TOML document as a tree that keeps the file's order and the place of everything.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "engine/study/passage.hpp"

namespace episweep {

struct Node {
  enum class Kind : std::uint8_t { boolean, number, string, list, table };

  Kind kind = Kind::table;
  Passage key;       // an element of a list has only its list's `name`
  std::string name;  // the key, normalised
  Passage value;     // its text is empty for a list or a table; a number's is in plain TOML
  double number = 0;
  bool is_inline = false;  // a table written in braces
  std::vector<Node> children;

  const Place& place() const { return value.place; }
  bool is_table() const { return kind == Kind::table; }
  bool is_false() const { return kind == Kind::boolean && value.text == "false"; }

  /// Null if there is no such key, or if this is not a table.
  const Node* find(std::string_view wanted) const;
  Node* find(std::string_view wanted);
  void erase(std::string_view unwanted);
  std::vector<std::string> names() const;
};

}  // namespace episweep
