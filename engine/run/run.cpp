#include "engine/run/run.hpp"

#include <fmt/core.h>

#include <thread>

#include "engine/run/cluster.hpp"
#include "engine/run/threads.hpp"
#include "engine/run/verify.hpp"
#include "engine/store/amounts.hpp"
#include "engine/store/draft.hpp"
#include "engine/store/memory_result.hpp"
#include "engine/store/result_file.hpp"

namespace episweep {
namespace {

/// Each thread holds at least one point in memory.
void refuse_too_wide_points(const Layout& layout) {
  constexpr std::size_t most_values = 20'000'000;
  double values = 0;
  for (const Field& field : layout.fields) {
    double width = 1;
    for (const std::string& name : field.own_axes) {
      width *= static_cast<double>(layout.axis(name).size());
    }
    values += width;
  }
  if (values <= most_values) return;
  throw InputError(fmt::format("the outputs hold {:.3g} values at each point, and the limit is {}",
                               values, describe_count(most_values)),
                   "record fewer times, ages or groups");
}

/// The steps that runs to a file and to memory have in common.
class Runner {
 public:
  Runner(const Job& job, const RunOptions& options)
      : job_(job), options_(options), threads_(thread_count(options.threads)), halt_(options.stop) {
    refuse_too_wide_points(job.layout());
  }

  std::vector<Accuracy> verify_if_asked() {
    return options_.verify ? verify(job_, threads_, halt_) : std::vector<Accuracy>{};
  }

  /// `missing` are the points, out of `total`, that are still to be solved.
  void solve(const std::vector<Range>& missing, std::size_t total, const Dealer::Sink& sink,
             Leader* leader = nullptr) {
    const std::size_t count = total_count(missing);
    std::atomic<std::size_t> done = total - count;
    const auto report = [&] {
      if (options_.on_progress) options_.on_progress({done, total, total - count});
    };
    const std::size_t workers = threads_ * (leader != nullptr ? leader->rank_count() : 1);
    Dealer dealer(missing, workers, job_.grain(), [&](const Tile& tile) {
      sink(tile);
      done += tile.count;
    });
    report();
    {
      const Ticker reporter(std::chrono::milliseconds(100), report);
      std::jthread server;
      if (leader != nullptr) {
        server = std::jthread([&] { leader->serve(job_.layout(), dealer, halt_); });
      }
      solve_tiles(job_, dealer, std::min(threads_, count), halt_);
    }
    if (done != total) halt_.throw_if_raised();
    report();
  }

  std::vector<Extra> derive(const FieldReader& fields) const {
    std::vector<Extra> derived = job_.layout().derived;
    for (Extra& extra : derived) extra.values.resize(job_.layout().size_along(extra.axes));
    if (!derived.empty()) job_.derive(fields, derived);
    return derived;
  }

 private:
  const Job& job_;
  const RunOptions& options_;
  std::size_t threads_;
  Halt halt_;
};

std::string with_way_forward(const RunError& error, const Draft& draft) {
  if (draft.written() == 0) return error.what();
  return fmt::format(
      "{}\n  {} of {} are kept in `{}`; repeat the command with `--resume` to carry on",
      error.what(), describe_count(draft.written()), describe_count(draft.size(), "point"),
      draft.folder().string());
}

}  // namespace

Result run_to_memory(const Job& job, const RunOptions& options) {
  Runner runner(job, options);
  const auto result = std::make_shared<MemoryResult>(job.layout());
  const std::vector<Accuracy> accuracies = runner.verify_if_asked();
  const std::size_t count = job.layout().point_count();
  runner.solve({{0, count}}, count, [&](const Tile& tile) { result->write(tile); });
  result->finish(runner.derive(*result), accuracies);
  return Result(result);
}

Result run_to_file(const Job& job, Destination destination, const RunOptions& options,
                   Leader* leader) {
  Runner runner(job, options);
  destination.path = checked_destination(destination.path, {}, true);
  Draft draft(destination, job.layout());
  try {
    if (draft.state() == Draft::State::empty) draft.begin(runner.verify_if_asked());
    runner.solve(
        draft.missing(), draft.size(), [&](const Tile& tile) { draft.write(tile); }, leader);
    if (draft.state() == Draft::State::begun) {
      draft.publish(draft.is_whole() ? runner.derive(draft.fields()) : std::vector<Extra>{});
    }
  } catch (const Cancelled& error) {
    throw Cancelled(with_way_forward(error, draft));
  } catch (const RunError& error) {
    throw RunError(with_way_forward(error, draft));
  }
  return Result(open_result_file(destination.path));
}

}  // namespace episweep
