#include "engine/text/label_index.hpp"

#include <algorithm>

#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

std::string loosely(const std::string& label) {
  std::string folded = fold_case(label);
  std::erase(folded, ' ');
  return folded;
}

}  // namespace

LabelIndex::LabelIndex(const Labels& labels) {
  for (std::size_t i = 0; i < labels.size(); ++i) {
    same_.emplace(labels[i], i);
    alike_.emplace(loosely(labels[i]), i);
  }
}

std::optional<std::size_t> LabelIndex::find(const Cell& cell) const {
  if (const auto found = same_.find(cell.text); found != same_.end()) return found->second;
  const auto found = alike_.find(loosely(cell.text));
  return found == alike_.end() ? std::nullopt : std::optional(found->second);
}

std::size_t LabelIndex::count_in(std::span<const Cell> cells) const {
  return std::ranges::count_if(cells, [&](const Cell& cell) { return find(cell).has_value(); });
}

}  // namespace episweep
