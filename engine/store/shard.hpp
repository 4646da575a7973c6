#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace episweep {

/// Consecutive points.
struct Range {
  std::size_t first = 0;
  std::size_t count = 0;

  std::size_t end() const { return first + count; }
};

/// Part `index` of `count`, from 1. The default is the whole sweep.
struct Shard {
  static constexpr std::size_t most = 1'000'000;

  std::size_t index = 1;
  std::size_t count = 1;

  /// From `K/N`.
  static std::optional<Shard> parse(std::string_view text);
  std::string text() const;
  bool is_whole() const { return count == 1; }
};

/// The points of one shard, and the positions at which its file stores them. Blocks of points are
/// dealt to the shards in turn, so that a costly corner of the grid is shared out.
class Share {
 public:
  Share(Shard shard, std::size_t point_count);

  std::size_t size() const { return size_; }
  /// These three are about any point, whichever shard has it.
  std::size_t shard_of(std::size_t point) const { return point / block_ % shard_.count + 1; }
  std::size_t left_in_block(std::size_t point) const { return block_ - point % block_; }
  std::size_t position_of(std::size_t point) const;

  std::size_t point_at(std::size_t position) const;
  std::vector<Range> points_at(Range positions) const;

 private:
  Shard shard_;
  std::size_t block_;
  std::size_t size_;
};

}  // namespace episweep
