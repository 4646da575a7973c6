#pragma once

#include "engine/store/source.hpp"

namespace episweep {

/// A result that is filled, and then read, in memory.
class MemoryResult final : public Result::Source, public FieldReader {
 public:
  /// Throws InputError if it would take more than half of the machine's memory.
  explicit MemoryResult(Layout layout);

  /// Threads may write different tiles at once.
  void write(const Tile& tile);
  /// `accuracies` is empty, or has one for each field.
  void finish(std::vector<Extra> derived, std::span<const Accuracy> accuracies);

  void read(std::size_t field, std::size_t first, std::span<double> values) const override;
  void read(const Dataset& dataset, std::size_t first, std::span<double> values) const override;

 private:
  std::size_t axis_count() const { return layout_.point_axes.size() + layout_.other_axes.size(); }

  Layout layout_;
  Tile whole_;
};

}  // namespace episweep
