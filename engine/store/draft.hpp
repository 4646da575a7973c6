#pragma once

#include <atomic>
#include <exception>
#include <optional>

#include "engine/store/claim.hpp"
#include "engine/store/journal.hpp"
#include "engine/store/source.hpp"
#include "engine/store/tile_file.hpp"

namespace episweep {

/// A result in the making, which survives a kill at any instant.
///
/// It lives in the folder `PATH.partial`: the file itself, laid out in full at the start and
/// filled in place, and a journal of the tiles written with their checksums. Resuming keeps the
/// tiles whose bytes match, so nothing rests on the order in which writes reach the disk.
class Draft {
 public:
  enum class State { empty, begun, published };

  /// Claims the destination and looks at what is there. Throws InputError rather than lose an older
  /// result or other work. With `resume`, the state may be `begun` or `published` at once.
  Draft(Destination destination, const Layout& layout);
  /// Leaves the folder if it holds any solved points.
  ~Draft();

  State state() const { return state_; }

  /// Lays out the file. `accuracies` is empty, or has one for each field.
  void begin(std::span<const Accuracy> accuracies);

  /// The points that were still to be solved when the draft was begun or resumed.
  const std::vector<Range>& missing() const { return missing_; }
  bool is_whole() const { return shard_.is_whole(); }
  std::size_t size() const { return share_.size(); }
  std::size_t written() const { return written_; }
  const std::filesystem::path& folder() const { return folder_; }

  /// Any thread may call this. The tile lies within one of the missing ranges.
  void write(const Tile& tile);
  const FieldReader& fields() const { return *tiles_; }
  /// Puts the finished file in place.
  void publish(std::span<const Extra> derived);

 private:
  void take_stock();
  void resume(const Journal::Header& header);
  void start_flushing();
  void remove_files();

  Destination destination_;
  const Layout& layout_;
  Shard shard_;
  Share share_;
  std::filesystem::path folder_;
  Claim claim_;
  State state_ = State::empty;
  bool found_work_ = false;
  std::vector<Range> missing_;
  std::atomic<std::size_t> written_ = 0;
  std::unique_ptr<Journal> journal_;
  std::unique_ptr<TileFile> tiles_;
  std::exception_ptr flush_error_;
  std::atomic<bool> flush_failed_ = false;
  std::optional<Ticker> flusher_;
};

/// Equal for runs whose tiles may be mixed: one study, and one version of the program.
std::uint64_t identity_of(const Layout& layout);

}  // namespace episweep
