#include "engine/store/shard.hpp"

#include <algorithm>
#include <charconv>

namespace episweep {
namespace {

/// Parts written by one version are merged by that version only, so this rule may change.
std::size_t block_size(std::size_t shards, std::size_t points) {
  constexpr std::size_t blocks_per_shard = 32;
  constexpr std::size_t enough_for_the_lanes = 64;
  const std::size_t each = std::max<std::size_t>(points / shards, 1);
  if (shards == 1) return each;
  // Equal blocks that nearly fill whole rounds keep the shards equal in size.
  return each / std::clamp<std::size_t>(each / enough_for_the_lanes, 1, blocks_per_shard);
}

bool parse_whole_number(std::string_view text, std::size_t& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size();
}

}  // namespace

std::optional<Shard> Shard::parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  Shard shard;
  const bool is_valid = slash != std::string_view::npos &&
                        parse_whole_number(text.substr(0, slash), shard.index) &&
                        parse_whole_number(text.substr(slash + 1), shard.count) &&
                        shard.index >= 1 && shard.index <= shard.count && shard.count <= most;
  return is_valid ? std::optional(shard) : std::nullopt;
}

std::string Shard::text() const {
  return std::to_string(index) + "/" + std::to_string(count);
}

Share::Share(Shard shard, std::size_t point_count)
    : shard_(shard), block_(block_size(shard.count, point_count)) {
  const std::size_t round = block_ * shard.count;
  const std::size_t left_over = point_count % round;
  const std::size_t dealt_before = std::min(left_over, (shard.index - 1) * block_);
  size_ = point_count / round * block_ + std::min(block_, left_over - dealt_before);
}

std::size_t Share::position_of(std::size_t point) const {
  return point / block_ / shard_.count * block_ + point % block_;
}

std::size_t Share::point_at(std::size_t position) const {
  return (position / block_ * shard_.count + shard_.index - 1) * block_ + position % block_;
}

std::vector<Range> Share::points_at(Range positions) const {
  std::vector<Range> points;
  for (std::size_t at = positions.first; at < positions.end(); at += points.back().count) {
    points.push_back({point_at(at), std::min(block_ - at % block_, positions.end() - at)});
  }
  return points;
}

}  // namespace episweep
