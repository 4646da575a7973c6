#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "engine/store/file.hpp"
#include "engine/store/shard.hpp"

namespace episweep {

/// The log of a result in the making: a header, then a record for each tile that was written.
/// It is only ever appended to, so a kill can tear no more than its last record.
class Journal {
 public:
  struct Header {
    std::uint64_t identity = 0;  // of the study, the program's version and the shard
    std::uint64_t replaces = 0;  // stamp of the older result that `--force` gave leave to replace
    std::uint64_t file_size = 0;
    std::uint64_t skeleton_checksum = 0;
    std::vector<std::uint64_t> offsets;
  };

  struct Record {
    Range positions;
    std::uint64_t checksum = 0;  // of the tile's bytes in the result
  };

  /// Opens the log, or creates an empty one.
  explicit Journal(const std::filesystem::path& path);

  /// Missing if it was never written whole.
  const std::optional<Header>& header() const { return header_; }
  bool has_records() const;
  std::vector<Record> records() const;

  /// For an empty log only.
  void begin(Header header);
  /// Any thread may call this.
  void append(const Record& record);
  void sync() const { file_.sync(); }

 private:
  File file_;
  std::optional<Header> header_;
  std::uint64_t records_offset_ = 0;
  std::uint64_t record_count_ = 0;
  mutable std::mutex mutex_;
};

/// Folds `bytes` into a running checksum. It guards against lost writes, not against forgery.
std::uint64_t add_to_checksum(std::uint64_t checksum, std::string_view bytes);

}  // namespace episweep
