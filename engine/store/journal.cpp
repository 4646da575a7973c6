#include "engine/store/journal.hpp"

#include <functional>

namespace episweep {
namespace {

// The header is a list of words: their number, these four, the offsets, and a checksum.
enum HeaderWord {
  count_word,
  identity_word,
  replaces_word,
  size_word,
  skeleton_word,
  first_offset
};

std::uint64_t header_checksum(std::span<const std::uint64_t> words) {
  return add_to_checksum(0, bytes_of(words));
}

}  // namespace

std::uint64_t add_to_checksum(std::uint64_t checksum, std::string_view bytes) {
  constexpr std::uint64_t odd_multiplier = 0x9e3779b97f4a7c15;
  return checksum * odd_multiplier + std::hash<std::string_view>{}(bytes);
}

Journal::Journal(const std::filesystem::path& path) : file_(path) {
  const std::uint64_t size = file_.size();
  std::vector<std::uint64_t> words(1);
  if (size < sizeof(std::uint64_t)) return;
  file_.read(0, writable_bytes_of(std::span(words)));
  const std::uint64_t count = words[count_word];
  if (count <= first_offset || count > size / sizeof(std::uint64_t)) return;
  words.resize(count);
  file_.read(0, writable_bytes_of(std::span(words)));
  if (words.back() != header_checksum(std::span(words).first(count - 1))) return;

  header_ =
      Header{words[identity_word], words[replaces_word], words[size_word], words[skeleton_word],
             std::vector(words.begin() + first_offset, words.end() - 1)};
  records_offset_ = count * sizeof(std::uint64_t);
  record_count_ = (size - records_offset_) / sizeof(Record);
}

bool Journal::has_records() const {
  const std::lock_guard lock(mutex_);
  return record_count_ > 0;
}

std::vector<Journal::Record> Journal::records() const {
  const std::lock_guard lock(mutex_);
  std::vector<Record> all(record_count_);
  file_.read(records_offset_, writable_bytes_of(std::span(all)));
  return all;
}

void Journal::begin(Header header) {
  std::vector<std::uint64_t> words{first_offset + header.offsets.size() + 1, header.identity,
                                   header.replaces, header.file_size, header.skeleton_checksum};
  for (const std::uint64_t offset : header.offsets) words.push_back(offset);
  words.push_back(header_checksum(words));
  file_.write(0, bytes_of(std::span(words)));
  records_offset_ = words.size() * sizeof(std::uint64_t);
  header_ = std::move(header);
}

void Journal::append(const Record& record) {
  const std::lock_guard lock(mutex_);
  file_.write(records_offset_ + record_count_ * sizeof(Record), bytes_of(std::span(&record, 1)));
  ++record_count_;
}

}  // namespace episweep
