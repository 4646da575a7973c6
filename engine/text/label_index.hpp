#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/text/sheet.hpp"

namespace episweep {

using Labels = std::vector<std::string>;

/// Finds a label by its own spelling, or else without regard to case, spaces and dashes.
class LabelIndex {
 public:
  explicit LabelIndex(const Labels& labels);

  std::optional<std::size_t> find(const Cell& cell) const;
  std::size_t count_in(std::span<const Cell> cells) const;

 private:
  std::map<std::string, std::size_t> same_;
  std::map<std::string, std::size_t> alike_;
};

}  // namespace episweep
