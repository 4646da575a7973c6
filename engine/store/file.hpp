#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string_view>

namespace episweep {

/// An open file, which any thread may read or write at any offset. Failures throw RunError.
class File {
 public:
  /// Creates the file if it is missing, and keeps what it holds.
  explicit File(std::filesystem::path path);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  std::uint64_t size() const;
  void read(std::uint64_t offset, std::span<char> bytes) const;
  void write(std::uint64_t offset, std::string_view bytes) const;
  /// Grows the file to `size`, and claims the disk space now where the file system can.
  void reserve(std::uint64_t size) const;
  /// Sets the disk to work on what was written, without waiting for it.
  void start_sync() const;
  void sync() const;

 private:
  [[noreturn]] void fail(std::string_view action) const;

  std::filesystem::path path_;
  int descriptor_;
};

template <class T>
std::string_view bytes_of(std::span<T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

template <class T>
std::span<char> writable_bytes_of(std::span<T> values) {
  return {reinterpret_cast<char*>(values.data()), values.size_bytes()};
}

/// Refuses, with InputError, a path where no file can be put or where one of `inputs` lies, and an
/// existing file unless `may_replace`. Returns the path, or its target if it is a link.
std::filesystem::path checked_destination(const std::filesystem::path& path,
                                          std::span<const std::filesystem::path> inputs,
                                          bool may_replace);

/// The folder that holds `path`; `.` for a bare name.
std::filesystem::path folder_of(const std::filesystem::path& path);

}  // namespace episweep
