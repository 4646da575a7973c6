#include "engine/study/node.hpp"

#include <utility>

namespace episweep {

const Node* Node::find(std::string_view wanted) const {
  if (!is_table()) return nullptr;
  const auto found = std::ranges::find(children, wanted, &Node::name);
  return found == children.end() ? nullptr : &*found;
}

Node* Node::find(std::string_view wanted) {
  const Node* const found = std::as_const(*this).find(wanted);
  return found == nullptr ? nullptr : &children[static_cast<std::size_t>(found - children.data())];
}

void Node::erase(std::string_view unwanted) {
  if (is_table()) {
    std::erase_if(children, [&](const Node& child) { return child.name == unwanted; });
  }
}

std::vector<std::string> Node::names() const {
  std::vector<std::string> found;
  found.reserve(children.size());
  for (const Node& child : children) found.push_back(child.name);
  return found;
}

}  // namespace episweep
