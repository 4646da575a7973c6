#include "engine/run/cluster.hpp"

#include <fmt/core.h>

#include <thread>

#include "engine/diagnostics/errors.hpp"
#include "engine/run/threads.hpp"
#include "engine/store/draft.hpp"

namespace episweep {
namespace {

/// Starts every letter to the leader. The answer to a request is a Range.
struct Heading {
  enum class Kind : std::uint64_t {
    request,   // for `points.count` points
    tile,      // followed by its statuses and fields
    farewell,  // followed by the reason, if the rank failed
  };

  Kind kind = Kind::farewell;
  std::uint64_t identity = 0;
  Range points;
};

/// Moves the start of `bytes` into `values`.
template <class T>
void unpack(std::string_view& bytes, std::span<T> values) {
  if (bytes.size() < values.size_bytes()) throw RunError("the ranks run different programs");
  bytes.remove_prefix(bytes.copy(writable_bytes_of(values).data(), values.size_bytes()));
}

std::string start_letter(const Heading& heading) {
  return std::string(bytes_of(std::span(&heading, 1)));
}

Ranks::Letter await_letter(Ranks& ranks) {
  for (auto pause = std::chrono::microseconds(20);;
       pause = std::min(pause * 2, decltype(pause)(500))) {
    if (auto letter = ranks.receive()) return std::move(*letter);
    std::this_thread::sleep_for(pause);
  }
}

/// Ranks that were meant to write different files must not be taken for helpers of one.
std::uint64_t task_identity(const Layout& layout, const Destination& destination) {
  return add_to_checksum(identity_of(layout), destination.path.string() + "\n" + destination.shard);
}

class RemoteExchange final : public Exchange {
 public:
  RemoteExchange(Ranks& ranks, std::uint64_t identity) : ranks_(ranks), identity_(identity) {}

  /// A thread may get the answer to another's request, which serves as well.
  Range take(std::size_t wanted) override {
    ranks_.send(0, start_letter({Heading::Kind::request, identity_, {0, wanted}}));
    const Ranks::Letter answer = await_letter(ranks_);
    std::string_view bytes = answer.bytes;
    Range points;
    unpack(bytes, std::span(&points, 1));
    return points;
  }

  void give(const Tile& tile) override {
    std::string letter = start_letter({Heading::Kind::tile, identity_, {tile.first, tile.count}});
    letter += bytes_of(std::span(tile.status));
    for (const std::vector<double>& values : tile.fields) letter += bytes_of(std::span(values));
    ranks_.send(0, letter);
  }

 private:
  Ranks& ranks_;
  std::uint64_t identity_;
};

}  // namespace

Leader::Leader(Ranks& ranks, Destination destination)
    : ranks_(ranks), destination_(std::move(destination)), assistants_(ranks.count() - 1) {}

Leader::~Leader() {
  Dealer no_work({}, 1, 1, {});
  Halt halt;
  halt.raise(nullptr);
  serve({}, no_work, halt);
}

void Leader::serve(const Layout& layout, Exchange& exchange, Halt& halt) {
  const std::uint64_t identity = task_identity(layout, destination_);
  Tile tile;
  while (assistants_ > 0) {
    const Ranks::Letter letter = await_letter(ranks_);
    std::string_view body = letter.bytes;
    Heading heading;
    Range answer;
    try {
      unpack(body, std::span(&heading, 1));
      if (heading.kind == Heading::Kind::farewell) {
        --assistants_;
        if (!body.empty()) throw RunError(fmt::format("rank {} failed: {}", letter.sender, body));
      } else if (heading.identity != identity) {
        throw RunError(
            fmt::format("rank {} was given a different study, file or shard than rank 0, or runs "
                        "another version of episweep",
                        letter.sender));
      } else if (heading.kind == Heading::Kind::tile) {
        tile.reshape(layout, heading.points.first, heading.points.count);
        unpack(body, std::span(tile.status));
        for (std::vector<double>& values : tile.fields) unpack(body, std::span(values));
        exchange.give(tile);
      } else if (!halt.flag()) {
        answer = exchange.take(heading.points.count);
      }
    } catch (...) {
      halt.raise(std::current_exception());
    }
    if (heading.kind == Heading::Kind::request) {
      ranks_.send(letter.sender, bytes_of(std::span(&answer, 1)));
    }
  }
}

void assist(Ranks& ranks, const std::function<const Job&()>& get_job,
            const Destination& destination, const RunOptions& options) {
  std::string farewell = start_letter({});
  try {
    const Job& job = get_job();
    RemoteExchange exchange(ranks, task_identity(job.layout(), destination));
    Halt halt(options.stop);
    solve_tiles(job, exchange, thread_count(options.threads), halt);
    halt.throw_if_raised();
  } catch (const std::exception& error) {
    farewell += error.what();
  }
  ranks.send(0, farewell);
}

}  // namespace episweep
