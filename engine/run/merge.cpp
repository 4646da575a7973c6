#include "engine/run/merge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "engine/diagnostics/errors.hpp"
#include "engine/diagnostics/spelling.hpp"
#include "engine/store/result_file.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

/// Holds one part open at a time, since there may be more of them than a process may open.
class PartReader final : public TileSolver {
 public:
  PartReader(const Layout& layout, const std::vector<fs::path>& files)
      : layout_(layout), files_(files), deal_({1, files.size()}, layout.point_count()) {}

  void solve(Tile& tile, const std::atomic<bool>& /*stop*/) override {
    for (std::size_t done = 0; done < tile.count;) {
      const std::size_t point = tile.first + done;
      const std::size_t count = std::min(tile.count - done, deal_.left_in_block(point));
      const Result& part = open(deal_.shard_of(point));
      const std::size_t position = deal_.position_of(point);
      for (std::size_t i = 0; i < tile.fields.size(); ++i) {
        const std::size_t width = layout_.width(layout_.fields[i]);
        part.read(layout_.fields[i].name, position * width,
                  std::span(tile.fields[i]).subspan(done * width, count * width));
      }
      codes_.resize(count);
      part.read("status", position, codes_);
      std::ranges::copy(codes_, tile.status.data() + done);
      done += count;
    }
  }

 private:
  const Result& open(std::size_t shard) {
    if (!part_ || shard != shard_) part_ = Result(open_result_file(files_[shard - 1]));
    shard_ = shard;
    return *part_;
  }

  const Layout& layout_;
  const std::vector<fs::path>& files_;
  Share deal_;
  std::size_t shard_ = 0;
  std::optional<Result> part_;
  std::vector<double> codes_;
};

class Replay final : public Job {
 public:
  Replay(const Job& solved, const std::vector<fs::path>& files)
      : solved_(solved), files_(files), layout_(solved.layout()) {
    // Every verified shard checks the same points of the whole sweep, so one speaks for all.
    const Result first(open_result_file(files.front()));
    for (Field& field : layout_.fields) {
      if (const auto& accuracy = first.dataset(field.name).accuracy)
        add_accuracy(field.attributes, *accuracy);
    }
  }

  const Layout& layout() const override { return layout_; }
  std::unique_ptr<TileSolver> make_solver() const override {
    return std::make_unique<PartReader>(layout_, files_);
  }
  void derive(const FieldReader& fields, std::span<Extra> derived) const override {
    solved_.derive(fields, derived);
  }

 private:
  const Job& solved_;
  const std::vector<fs::path>& files_;
  Layout layout_;
};

void refuse_missing_parts(const std::map<std::size_t, fs::path>& found, std::size_t count) {
  std::vector<std::string> missing;
  for (std::size_t index = 1; index <= count; ++index) {
    if (!found.contains(index)) missing.push_back(Shard{index, count}.text());
  }
  if (missing.empty()) return;
  throw InputError(fmt::format("the merge is missing {} {}",
                               missing.size() == 1 ? "shard" : "shards", quoted_list(missing)),
                   "give every part; `episweep run --shard K/N --resume` finishes one");
}

}  // namespace

Parts::Parts(const std::vector<fs::path>& files) {
  const char* const cure =
      "give each file that `episweep run --shard K/N` wrote for one study, once";
  if (files.empty()) throw InputError("there are no parts to merge", cure);
  std::map<std::size_t, fs::path> found;
  std::size_t count = 0;
  for (const fs::path& file : files) {
    const auto source = open_result_file(file);
    const Result part(source);
    const auto refuse = [&](const std::string& fault) {
      throw InputError(fmt::format("`{}` {}", file.string(), fault), cure);
    };
    if (source->shard.is_whole() && files.size() > 1) refuse("is a whole result, not a shard");
    if (found.empty()) {
      study_ = attribute_of(part, "study");
      count = source->shard.count;
    }
    if (const std::string writer = attribute_of(part, "episweep_version"); writer != version()) {
      refuse(fmt::format("was written by episweep {}, and only that version can merge it", writer));
    }
    if (attribute_of(part, "study") != study_) {
      refuse(fmt::format("comes from a different study than `{}`", files.front().string()));
    }
    if (source->shard.count != count) {
      refuse(fmt::format("is shard {}, but `{}` is one of {}", source->shard.text(),
                         files.front().string(), count));
    }
    if (const auto [other, is_new] = found.emplace(source->shard.index, file); !is_new) {
      refuse(fmt::format("repeats shard {}, given as `{}`", source->shard.text(),
                         other->second.string()));
    }
  }
  refuse_missing_parts(found, count);
  for (const auto& [index, file] : found) files_.push_back(file);
}

std::unique_ptr<Job> Parts::replay(const Job& solved) const {
  return std::make_unique<Replay>(solved, files_);
}

}  // namespace episweep
