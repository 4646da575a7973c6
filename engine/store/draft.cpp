#include "engine/store/draft.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/diagnostics/errors.hpp"
#include "engine/store/amounts.hpp"
#include "engine/store/result_file.hpp"
#include "engine/store/skeleton.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

Shard shard_of(const Destination& destination) {
  if (destination.shard.empty()) return {};
  if (const auto shard = Shard::parse(destination.shard)) return *shard;
  throw InputError(fmt::format("`{}` is not a shard", destination.shard),
                   fmt::format("write `K/N` for part K of N, with K from 1 to N and N at most {}",
                               describe_count(Shard::most)));
}

/// Changes whenever the file does. Zero if there is none.
std::uint64_t stamp_of(const fs::path& path) {
  if (!exists(path)) return 0;
  const auto changed = last_write_time(path).time_since_epoch().count();
  return add_to_checksum(0, fmt::format("{} {}", file_size(path), changed));
}

bool holds_result_of(const fs::path& path, const Layout& layout, Shard shard) try {
  const auto source = open_result_file(path);
  const Result result(source);
  return attribute_of(result, "study") == text_attribute(layout.attributes, "study") &&
         attribute_of(result, "episweep_version") == version() &&
         source->shard.text() == shard.text();
} catch (const InputError&) {
  return false;
}

void refuse_if_too_large(const fs::path& path, double bytes) {
  std::error_code unknown;
  const fs::space_info disk = fs::space(folder_of(path), unknown);
  if (unknown || disk.capacity == 0 || bytes <= static_cast<double>(disk.available)) return;
  throw InputError(
      fmt::format("`{}` would take {}, and its disk has {} free", path.string(),
                  describe_bytes(bytes), describe_bytes(static_cast<double>(disk.available))),
      "free some space, write to another disk with `-o`, or record fewer points or times");
}

std::vector<Range> gaps_between(std::vector<Range> ranges, std::size_t size) {
  std::ranges::sort(ranges, {}, &Range::first);
  ranges.push_back({size, 0});
  std::vector<Range> gaps;
  std::size_t covered = 0;
  for (const Range& range : ranges) {
    if (range.first > covered) gaps.push_back({covered, range.first - covered});
    covered = std::max(covered, range.end());
  }
  return gaps;
}

}  // namespace

std::uint64_t identity_of(const Layout& layout) {
  std::string shape =
      fmt::format("{} {} {}", version(), layout.point_count(), layout.derived.size());
  for (const Field& field : layout.fields) shape += fmt::format(" {}", layout.width(field));
  return add_to_checksum(add_to_checksum(0, shape), text_attribute(layout.attributes, "study"));
}

Draft::Draft(Destination destination, const Layout& layout)
    : destination_(std::move(destination)),
      layout_(layout),
      shard_(shard_of(destination_)),
      share_(shard_, layout.point_count()),
      folder_(destination_.path.string() + ".partial"),
      claim_(folder_, destination_.path) {
  take_stock();
}

Draft::~Draft() {
  flusher_.reset();
  const bool holds_work = journal_ ? journal_->has_records() : found_work_;
  if (!holds_work && claim_.is_held()) remove_files();
}

void Draft::take_stock() {
  const fs::path& path = destination_.path;
  const bool wants_resume = destination_.resume;
  bool& force = destination_.force;
  std::optional<Journal::Header> work;
  if (exists(folder_ / "journal") && exists(folder_ / "result")) {
    const Journal journal(folder_ / "journal");
    if (journal.has_records()) work = journal.header();
  }
  found_work_ = work.has_value();
  const bool is_ours =
      work && work->identity == add_to_checksum(identity_of(layout_), shard_.text());

  if (work && !is_ours && (wants_resume || !force)) {
    throw InputError(
        fmt::format("`{}` holds unfinished work of a different study, shard or "
                    "version of episweep",
                    folder_.string()),
        "give another name with `-o`, or discard that work: `--force` without `--resume`");
  }
  if (work && !wants_resume && !force) {
    throw InputError(fmt::format("`{}` holds unfinished work on this study", folder_.string()),
                     "add `--resume` to carry on, or `--force` to start again");
  }
  if (wants_resume && exists(path) && holds_result_of(path, layout_, shard_)) {
    found_work_ = false;
    written_ = size();
    state_ = State::published;
    return;
  }
  // The leave to replace an older result carries over, for as long as that file stays as it was.
  force = force || (work && exists(path) && work->replaces == stamp_of(path));
  if (exists(path) && !force) {
    throw InputError(fmt::format("`{}` already exists{}", path.string(),
                                 wants_resume ? ", and is not the result of this study" : ""),
                     "add `--force` to replace it, or give another name with `-o`");
  }
  if (work && wants_resume) resume(*work);
}

void Draft::resume(const Journal::Header& header) {
  auto tiles = std::make_unique<TileFile>(folder_ / "result", layout_, size(), header.offsets);
  tiles->file().reserve(header.file_size);
  if (tiles->skeleton_checksum() != header.skeleton_checksum) return;
  tiles_ = std::move(tiles);
  journal_ = std::make_unique<Journal>(folder_ / "journal");

  std::vector<Range> intact;
  for (const auto& [positions, checksum] : journal_->records()) {
    const bool is_inside = positions.first < size() && positions.count <= size() - positions.first;
    if (is_inside && tiles_->checksum_at(positions) == checksum) intact.push_back(positions);
  }
  written_ = size();
  for (const Range& gap : gaps_between(std::move(intact), size())) {
    written_ -= gap.count;
    for (const Range& points : share_.points_at(gap)) missing_.push_back(points);
  }
  start_flushing();
}

void Draft::begin(std::span<const Accuracy> accuracies) {
  const fs::path& path = destination_.path;
  const double freed = found_work_ ? static_cast<double>(file_size(folder_ / "result")) : 0;
  const double fraction = static_cast<double>(size()) / static_cast<double>(layout_.point_count());
  refuse_if_too_large(path, layout_.file_size() * fraction - freed);
  remove_files();

  Journal::Header header{.identity = add_to_checksum(identity_of(layout_), shard_.text()),
                         .replaces = stamp_of(path)};
  header.offsets = write_skeleton(folder_ / "result", layout_, shard_, accuracies);
  tiles_ = std::make_unique<TileFile>(folder_ / "result", layout_, size(), header.offsets);
  tiles_->unseal();
  header.file_size = tiles_->file().size();
  header.skeleton_checksum = tiles_->skeleton_checksum();
  tiles_->file().reserve(header.file_size);
  journal_ = std::make_unique<Journal>(folder_ / "journal");
  journal_->begin(std::move(header));
  missing_ = share_.points_at({0, size()});
  start_flushing();
}

/// A killed process loses nothing it wrote, but a machine that goes down loses its page cache.
/// Flushing as we go also leaves little to wait for at the end.
void Draft::start_flushing() {
  state_ = State::begun;
  flusher_.emplace(std::chrono::milliseconds(50), [this, ticks = 0U]() mutable {
    if (flush_failed_) return;
    try {
      tiles_->file().start_sync();
      if (++ticks % 20 != 0) return;
      claim_.confirm();
      tiles_->file().sync();
      journal_->sync();
    } catch (const RunError&) {
      flush_error_ = std::current_exception();
      flush_failed_ = true;
    }
  });
}

void Draft::write(const Tile& tile) {
  if (flush_failed_) std::rethrow_exception(flush_error_);
  const Range positions{share_.position_of(tile.first), tile.count};
  journal_->append({positions, tiles_->write(positions.first, tile)});
  written_ += tile.count;
}

void Draft::publish(std::span<const Extra> derived) {
  flusher_.reset();
  if (flush_failed_) std::rethrow_exception(flush_error_);
  if (written_ != size()) throw std::logic_error("a result with missing points was published");
  tiles_->seal(derived);
  claim_.confirm();
  if (!destination_.force && exists(destination_.path)) {
    throw RunError(fmt::format("{} appeared during the run, and only `--force` replaces it",
                               destination_.path.string()));
  }
  fs::rename(folder_ / "result", destination_.path);
  remove_files();
  state_ = State::published;
}

void Draft::remove_files() {
  tiles_.reset();
  journal_.reset();
  found_work_ = false;
  std::error_code ignored;
  fs::remove(folder_ / "journal", ignored);
  fs::remove(folder_ / "result", ignored);
}

}  // namespace episweep
