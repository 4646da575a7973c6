#pragma once

#include "engine/store/file.hpp"
#include "engine/store/layout.hpp"
#include "engine/store/shard.hpp"

namespace episweep {

/// A skeleton (see skeleton.hpp) that is being filled. Until `seal` it lacks HDF5's signature, so
/// that nothing takes it for a result. Threads may write different tiles at once.
class TileFile final : public FieldReader {
 public:
  TileFile(const std::filesystem::path& path, const Layout& layout, std::size_t point_count,
           std::vector<std::uint64_t> offsets);

  const File& file() const { return file_; }

  /// Returns the checksum of the bytes written.
  std::uint64_t write(std::size_t position, const Tile& tile) const;
  /// The same checksum, from what the file holds now.
  std::uint64_t checksum_at(Range positions) const;
  /// Of all that lies outside the room set aside for values.
  std::uint64_t skeleton_checksum() const;

  void read(std::size_t field, std::size_t first, std::span<double> values) const override;

  void unseal() const;
  /// Adds the last values and the signature, and waits for the disk.
  void seal(std::span<const Extra> derived) const;

 private:
  std::uint64_t add_stored_bytes(std::uint64_t checksum, Range bytes) const;

  File file_;
  const Layout& layout_;
  std::size_t point_count_;
  std::vector<std::uint64_t> offsets_;
  std::vector<std::size_t> point_bytes_;  // for each field, then for `status`
};

}  // namespace episweep
