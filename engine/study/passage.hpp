#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "engine/diagnostics/place.hpp"

namespace episweep {

/// A string with its escapes undone, which still knows where each of its bytes was written.
struct Passage {
  /// From here to the next anchor, the text and the source run in step.
  struct Anchor {
    std::size_t in_text = 0;
    std::size_t in_source = 0;
  };

  std::string text;
  Place place;                  // all of it, with any quotes
  std::vector<Anchor> anchors;  // with none, the text starts where `place` does

  std::size_t source_offset(std::size_t offset) const {
    const auto next = std::ranges::upper_bound(anchors, offset, {}, &Anchor::in_text);
    if (next == anchors.begin()) return place.offset + offset;
    return (next - 1)->in_source + offset - (next - 1)->in_text;
  }

  Place place_of(std::size_t begin, std::size_t end) const {
    const std::size_t last = place.offset + place.length;
    const std::size_t first = std::min(source_offset(begin), last);
    return {place.source, first, std::clamp(source_offset(end), first, last) - first};
  }
};

}  // namespace episweep
