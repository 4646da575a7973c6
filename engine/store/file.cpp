#include "engine/store/file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "engine/diagnostics/errors.hpp"

namespace episweep {

namespace fs = std::filesystem;

File::File(fs::path path)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail("open");
}

File::~File() {
  close(descriptor_);
}

std::uint64_t File::size() const {
  struct stat facts {};
  if (fstat(descriptor_, &facts) != 0) fail("read");
  return facts.st_size;
}

void File::read(std::uint64_t offset, std::span<char> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = pread(descriptor_, bytes.data(), bytes.size(), offset);
    if (count < 0 && errno == EINTR) continue;
    if (count == 0) errno = ENODATA;
    if (count <= 0) fail("read");
    offset += count;
    bytes = bytes.subspan(count);
  }
}

void File::write(std::uint64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail("write");
    offset += count;
    bytes.remove_prefix(count);
  }
}

void File::reserve(std::uint64_t size) const {
  if (this->size() < size && ftruncate(descriptor_, size) != 0) fail("write");
  // Not posix_fallocate, which writes every block where the file system cannot reserve.
  const bool is_reserved = fallocate(descriptor_, 0, 0, size) == 0;
  if (!is_reserved && (errno == ENOSPC || errno == EDQUOT)) fail("write");
}

void File::start_sync() const {
  sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE);
}

void File::sync() const {
  if (fdatasync(descriptor_) != 0 && errno != EINVAL && errno != ENOSYS) fail("write");
}

void File::fail(std::string_view action) const {
  const std::string reason = std::generic_category().message(errno);
  throw RunError(fmt::format("cannot {} {}: {}", action, path_.string(), reason));
}

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

fs::path checked_destination(const fs::path& path, std::span<const fs::path> inputs,
                             bool may_replace) {
  const auto refuse = [&](const std::string& reason, const char* cure) {
    throw InputError(fmt::format("cannot write `{}`: {}", path.string(), reason), cure);
  };
  const char* const rename = "give another file name with `-o`";
  std::error_code error;
  const fs::file_status found = fs::status(path, error);
  if (found.type() == fs::file_type::none) refuse(error.message(), rename);
  if (is_directory(found) || !path.has_filename()) refuse("it names a folder", rename);
  if (exists(found) && !is_regular_file(found)) refuse("it is not an ordinary file", rename);
  for (const fs::path& input : inputs) {
    if (fs::equivalent(path, input, error)) refuse("it is also the input", rename);
  }
  if (exists(found) && !may_replace) {
    refuse("it already exists", "add `--force` to replace it, or give another name with `-o`");
  }
  fs::path target =
      is_symlink(path) ? weakly_canonical(folder_of(path) / read_symlink(path)) : path;
  const fs::path folder = folder_of(target);
  if (!is_directory(folder, error)) {
    refuse(fmt::format("there is no folder `{}`", folder.string()), "create the folder first");
  }
  if (access(folder.c_str(), W_OK | X_OK) != 0) {
    refuse(std::generic_category().message(errno), "choose another folder with `-o`");
  }
  return target;
}

}  // namespace episweep
