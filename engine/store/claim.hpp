#pragma once

#include <filesystem>
#include <optional>

#include "engine/store/ticker.hpp"

namespace episweep {

/// The sole right to a work folder. It uses no file locks, which NFS and Lustre may lack or may
/// honour within one machine only.
///
/// Each contender leaves a file named after its process, then looks for the others'. Of two at
/// once, at least one sees the other and steps back. A file whose process has died is cleared
/// away: at once on the same machine, and from another once it is no longer being touched.
class Claim {
 public:
  /// Creates the folder if need be. Throws InputError, naming `result`, if a live run has it.
  Claim(const std::filesystem::path& folder, const std::filesystem::path& result);
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  /// Also removes the folder, if that leaves it empty.
  ~Claim();

  /// Throws RunError if this process stood still for so long that another machine took over.
  void confirm() const;
  bool is_held() const;

 private:
  std::filesystem::path mark_;
  std::optional<Ticker> heartbeat_;
};

}  // namespace episweep
