#include "engine/store/tile_file.hpp"

#include <algorithm>

#include "engine/store/format.hpp"
#include "engine/store/journal.hpp"
#include "engine/store/source.hpp"

namespace episweep {
namespace {

/// Checksums go piece by piece, so that checking one takes little memory.
constexpr std::size_t checksum_piece = 1 << 18;

std::vector<std::int8_t> label_codes(const Field& field, std::span<const double> values) {
  std::vector<std::int8_t> codes(values.size());
  std::ranges::transform(values, codes.begin(),
                         [&](double code) { return label_code(field, code); });
  return codes;
}

}  // namespace

TileFile::TileFile(const std::filesystem::path& path, const Layout& layout, std::size_t point_count,
                   std::vector<std::uint64_t> offsets)
    : file_(path), layout_(layout), point_count_(point_count), offsets_(std::move(offsets)) {
  for (const Field& field : layout.fields) {
    point_bytes_.push_back(layout.width(field) * (field.labels.empty() ? sizeof(double) : 1));
  }
  point_bytes_.push_back(1);
}

std::uint64_t TileFile::write(std::size_t position, const Tile& tile) const {
  std::uint64_t checksum = position;
  const auto put = [&](std::size_t slot, std::string_view bytes) {
    file_.write(offsets_[slot] + position * point_bytes_[slot], bytes);
    for (std::size_t at = 0; at < bytes.size(); at += checksum_piece) {
      checksum = add_to_checksum(checksum, bytes.substr(at, checksum_piece));
    }
  };
  for (std::size_t i = 0; i < tile.fields.size(); ++i) {
    if (layout_.fields[i].labels.empty()) {
      put(i, bytes_of(std::span(tile.fields[i])));
    } else {
      const std::vector<std::int8_t> codes = label_codes(layout_.fields[i], tile.fields[i]);
      put(i, bytes_of(std::span(codes)));
    }
  }
  put(tile.fields.size(), bytes_of(std::span(tile.status)));
  return checksum;
}

std::uint64_t TileFile::checksum_at(Range positions) const {
  std::uint64_t checksum = positions.first;
  for (std::size_t slot = 0; slot < point_bytes_.size(); ++slot) {
    const std::size_t each = point_bytes_[slot];
    checksum = add_stored_bytes(checksum,
                                {offsets_[slot] + positions.first * each, positions.count * each});
  }
  return checksum;
}

std::uint64_t TileFile::skeleton_checksum() const {
  std::vector<Range> gaps{{0, hdf5_signature.size()}, {file_.size(), 0}};
  for (std::size_t slot = 0; slot < offsets_.size(); ++slot) {
    const std::size_t bytes =
        slot < point_bytes_.size()
            ? point_count_ * point_bytes_[slot]
            : layout_.size_along(layout_.derived[slot - point_bytes_.size()].axes) * sizeof(double);
    if (bytes > 0) gaps.push_back({offsets_[slot], bytes});
  }
  std::ranges::sort(gaps, {}, &Range::first);
  std::uint64_t checksum = 0;
  for (std::size_t i = 1; i < gaps.size(); ++i) {
    const std::size_t start = std::min(gaps[i - 1].end(), gaps[i].first);
    checksum = add_stored_bytes(checksum, {start, gaps[i].first - start});
  }
  return checksum;
}

std::uint64_t TileFile::add_stored_bytes(std::uint64_t checksum, Range bytes) const {
  std::string piece;
  for (std::size_t at = bytes.first; at < bytes.end(); at += piece.size()) {
    piece.resize(std::min(checksum_piece, bytes.end() - at));
    file_.read(at, piece);
    checksum = add_to_checksum(checksum, piece);
  }
  return checksum;
}

void TileFile::read(std::size_t field, std::size_t first, std::span<double> values) const {
  if (layout_.fields[field].labels.empty()) {
    file_.read(offsets_[field] + first * sizeof(double), writable_bytes_of(values));
    return;
  }
  std::vector<std::int8_t> codes(values.size());
  file_.read(offsets_[field] + first, writable_bytes_of(std::span(codes)));
  std::ranges::copy(codes, values.begin());
}

void TileFile::unseal() const {
  file_.write(0, std::string(hdf5_signature.size(), '\0'));
}

void TileFile::seal(std::span<const Extra> derived) const {
  for (std::size_t i = 0; i < derived.size(); ++i) {
    file_.write(offsets_[point_bytes_.size() + i], bytes_of(std::span(derived[i].values)));
  }
  file_.write(0, hdf5_signature);
  file_.sync();
}

}  // namespace episweep
