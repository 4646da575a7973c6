#include <fmt/core.h>

#include "engine/study/lexer.hpp"
#include "engine/study/toml.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

std::string toml_string(std::string_view text, bool may_span_lines) {
  const bool spans_lines = may_span_lines && text.find('\n') != std::string_view::npos;
  std::string written = spans_lines ? "\"\"\"\n" : "\"";
  for (std::size_t at = 0; at < text.size();) {
    const auto [code, size] = character_at(text, at);
    const bool is_control =
        code < ' ' || (code >= 0x7F && code < 0xA0) || code == 0x2028 || code == 0x2029;
    if (is_control && !(spans_lines && (code == '\n' || code == '\t'))) {
      written += fmt::format("\\u{:04X}", std::uint32_t{code});
    } else {
      if (code == '"' || code == '\\') written += '\\';
      written += text.substr(at, size);
    }
    at += size;
  }
  return written + (spans_lines ? R"(""")" : "\"");
}

std::string toml_key(const Node& node) {
  const std::string& key = node.key.text;
  return is_name(key) && key == node.name ? key : toml_string(key, false);
}

std::string toml_value(const Node& node) {
  if (node.kind == Node::Kind::string) return toml_string(node.value.text, true);
  if (node.kind != Node::Kind::list && !node.is_table()) return node.value.text;
  std::string items;
  for (const Node& child : node.children) {
    if (!items.empty()) items += ", ";
    items += (node.is_table() ? toml_key(child) + " = " : "") + toml_value(child);
  }
  if (!node.is_table()) return "[" + items + "]";
  return items.empty() ? "{}" : "{ " + items + " }";
}

std::string toml_line(const Node& node) {
  return toml_key(node) + " = " + toml_value(node) + "\n";
}

std::string toml_section(const std::string& header, const Node& table) {
  std::string text = "\n" + header + "\n";
  for (const Node& child : table.children) text += toml_line(child);
  return text;
}

}  // namespace

std::string write_toml(const Node& root) {
  std::string values;
  std::string sections;
  for (const Node& node : root.children) {
    if (node.is_table()) {
      sections += toml_section("[" + toml_key(node) + "]", node);
    } else if (!node.children.empty() && std::ranges::all_of(node.children, &Node::is_table)) {
      for (const Node& table : node.children) {
        sections += toml_section("[[" + toml_key(node) + "]]", table);
      }
    } else {
      values += toml_line(node);
    }
  }
  return values + sections;
}

}  // namespace episweep
