// The runner and the store, against a job whose every value is known.
#include "engine/run/run.hpp"

#include <gmock/gmock.h>
#include <unistd.h>

#include <cmath>
#include <fstream>
#include <numeric>
#include <random>

#include "engine/run/merge.hpp"
#include "engine/store/amounts.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// Point p has `index` = p + error, `pair` = (2p, 2p + 1) and the label `even` or `odd`.
/// Every 1000th point fails. `total` is derived: the sum of `index`.
class CountingJob : public Job {
 public:
  explicit CountingJob(std::size_t rows = 70, const std::string& study = "counting") {
    layout_.point_axes = {{.name = "row", .values = std::vector<double>(rows)},
                          {.name = "side", .labels = {"left", "middle", "right"}}};
    std::iota(layout_.point_axes[0].values.begin(), layout_.point_axes[0].values.end(), 0.5);
    layout_.other_axes = {{.name = "half", .values = {0, 1}}};
    layout_.fields = {{.name = "index", .attributes = {{"units", "day"}}},
                      {.name = "pair", .own_axes = {"half"}},
                      {.name = "parity", .labels = {"even", "odd", "failed"}}};
    layout_.statuses = {"ok", "unlucky"};
    layout_.advice = {"", "Avoid it."};
    layout_.extras = {{.path = "fit/loss", .values = {1.5}}};
    layout_.derived = {{.path = "total"}};
    layout_.attributes = {{"study", study}};
  }

  const Layout& layout() const override { return layout_; }
  std::unique_ptr<TileSolver> make_solver() const override {
    return std::make_unique<Solver>(*this);
  }

  void derive(const FieldReader& fields, std::span<Extra> derived) const override {
    std::vector<double> values(layout_.point_count());
    fields.read(0, 0, values);
    for (const double value : values) derived[0].values[0] += std::isnan(value) ? 0 : value;
  }

  std::unique_ptr<Job> tightened() const override {
    return std::make_unique<CountingJob>(layout_.point_axes[0].size());
  }

  double error = 0;
  std::function<void(const Tile&)> before_tile = [](const Tile&) {};

 private:
  class Solver : public TileSolver {
   public:
    explicit Solver(const CountingJob& job) : job_(job) {}

    void solve(Tile& tile, const std::atomic<bool>& stop) override {
      job_.before_tile(tile);
      for (std::size_t i = 0; i < tile.count && !stop; ++i) {
        const bool fails = (tile.first + i) % 1000 == 999;
        const double point = fails ? NAN : static_cast<double>(tile.first + i);
        tile.status[i] = fails ? 1 : 0;
        tile.fields[0][i] = point + job_.error;
        tile.fields[1][2 * i] = 2 * point;
        tile.fields[1][2 * i + 1] = 2 * point + 1;
        tile.fields[2][i] = std::fmod(point, 2);
      }
    }

   private:
    const CountingJob& job_;
  };

  Layout layout_;
};

class Running : public testing::Test {
 protected:
  Running() { fs::create_directory(folder_); }
  ~Running() override { fs::remove_all(folder_); }

  fs::path path(const std::string& name) const { return folder_ / name; }

  std::string bytes(const std::string& name) const {
    std::ifstream file(path(name), std::ios::binary);
    return {std::istreambuf_iterator(file), {}};
  }

  /// Leaves unfinished work: the tiles that start before point 2000.
  void break_off(const Destination& destination) {
    job_.before_tile = [](const Tile& tile) {
      if (tile.first >= 2000) throw RunError("out of luck");
    };
    EXPECT_THAT([&] { run_to_file(job_, destination, {.threads = 1}); },
                ThrowsMessage<RunError>(HasSubstr("--resume")));
    job_.before_tile = [this](const Tile& tile) { solved_ += tile.count; };
  }

  void overwrite_in_draft(const std::string& name, std::size_t offset) const {
    std::fstream(path(name + ".partial/result")).seekp(offset) << "damage";
  }

  fs::path folder_ = fs::temp_directory_path() / ("episweep-test-" + std::to_string(getpid()));
  CountingJob job_{2000};
  std::atomic<std::size_t> solved_ = 0;
};

TEST_F(Running, FileAndMemoryHoldEveryValueInItsPlace) {
  for (const Result& result :
       {run_to_memory(job_, {.threads = 3}), run_to_file(job_, {path("a")}, {.threads = 3})}) {
    EXPECT_THAT(result.dataset("pair").axes, ElementsAre("row", "side", "half"));
    EXPECT_THAT(result.dataset("pair").shape, ElementsAre(2000, 3, 2));
    EXPECT_THAT(result.dataset("side").labels, ElementsAre("left", "middle", "right"));
    EXPECT_EQ(result.dataset("index").units, "day");
    const std::vector<double> pairs = result.values("pair");
    const std::vector<double> parities = result.values("parity");
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const bool failed = i / 2 % 1000 == 999;
      ASSERT_TRUE(failed ? std::isnan(pairs[i]) : pairs[i] == i) << i;
      ASSERT_EQ(parities[i / 2], failed ? 2 : i / 2 % 2) << i;
    }
    std::vector<double> across_rows(9);
    result.read("pair", 5, across_rows);
    EXPECT_THAT(across_rows, ElementsAre(5, 6, 7, 8, 9, 10, 11, 12, 13));
    EXPECT_THROW(result.read("pair", 11'999, across_rows), Error);
    EXPECT_THAT(result.values("fit/loss"), ElementsAre(1.5));
    EXPECT_THAT(result.values("total"), ElementsAre(5999 * 3000 - (21'000 - 6)));

    const std::vector<Failures> failures = result.failures();
    ASSERT_EQ(failures.size(), 1);
    EXPECT_EQ(failures[0].count, 6);
    EXPECT_EQ(failures[0].advice, "Avoid it.");
    EXPECT_EQ(failures[0].examples[1], "row = 666.5, side = middle");
  }
}

TEST_F(Running, ResumingSolvesOnlyWhatIsMissing) {
  run_to_file(job_, {path("plain")}, {});
  break_off({path("a")});
  EXPECT_FALSE(exists(path("a")));
  Progress last;
  run_to_file(job_, {.path = path("a"), .resume = true},
              {.on_progress = [&](const Progress& now) { last = now; }});
  EXPECT_GE(last.resumed, 2000);
  EXPECT_EQ(last.resumed + solved_, 6000);
  EXPECT_EQ(last.done, 6000);
  EXPECT_TRUE(bytes("a") == bytes("plain"));
  EXPECT_FALSE(exists(path("a.partial")));
}

// As after a power cut, when the journal may have reached the disk before the values did.
TEST_F(Running, ResumingRedoesWhatTheDiskLost) {
  run_to_file(job_, {path("plain")}, {});
  const std::vector<double> known{100, 101, 102};
  const std::size_t in_a_tile =
      bytes("plain").find(reinterpret_cast<const char*>(known.data()), 0, 24);
  ASSERT_NE(in_a_tile, std::string::npos);
  for (const std::size_t offset : {in_a_tile, std::size_t{100}}) {
    fs::remove(path("a"));
    break_off({path("a")});
    overwrite_in_draft("a", offset);
    std::ofstream(path("a.partial/journal"), std::ios::app) << "a torn record";
    run_to_file(job_, {.path = path("a"), .resume = true}, {});
    EXPECT_TRUE(bytes("a") == bytes("plain")) << offset;
  }
}

TEST_F(Running, UnfinishedWorkIsDiscardedOnlyByForce) {
  break_off({path("a")});
  const CountingJob other(2000, "another study");
  EXPECT_THROW(run_to_file(job_, {path("a")}, {}), InputError);
  EXPECT_THROW(run_to_file(other, {.path = path("a"), .force = true, .resume = true}, {}),
               InputError);
  EXPECT_THROW(run_to_file(job_, {.path = path("a"), .resume = true, .shard = "1/2"}, {}),
               InputError);
  EXPECT_TRUE(exists(path("a.partial/journal")));
  const Result result = run_to_file(other, {.path = path("a"), .force = true}, {});
  EXPECT_EQ(attribute_of(result, "study"), "another study");
}

TEST_F(Running, StoppingCancelsTheRun) {
  std::stop_source source;
  job_.before_tile = [&](const Tile& tile) {
    solved_ += tile.count;
    if (tile.first > 0) source.request_stop();
  };
  EXPECT_THROW(run_to_memory(job_, {.threads = 1, .stop = source.get_token()}), Cancelled);
  EXPECT_LT(solved_, 1000);
}

TEST_F(Running, VerificationFindsTheError) {
  job_.error = 0.25;
  for (const Result& result :
       {run_to_memory(job_, {.verify = true}), run_to_file(job_, {path("a")}, {.verify = true})}) {
    const Accuracy index = result.dataset("index").accuracy.value_or(Accuracy{});
    EXPECT_GE(index.points, 250);
    EXPECT_EQ(index.absolute_error, 0.25);
    EXPECT_EQ(index.relative_error, 1);  // at point 0
    EXPECT_EQ(result.dataset("pair").accuracy.value_or(index).absolute_error, 0);
  }
}

TEST_F(Running, MergedShardsAreTheSameFile) {
  for (const auto& [rows, count] : {std::pair(2000, 3), {701, 4}, {1, 5}}) {
    const CountingJob job(rows);
    run_to_file(job, {.path = path("plain"), .force = true}, {.verify = true});
    std::vector<fs::path> files;
    for (int k = count; k > 0; --k) {
      files.push_back(path(std::to_string(k)));
      run_to_file(job, {files.back(), true, false, std::to_string(k) + "/" + std::to_string(count)},
                  {.verify = true});
    }
    run_to_file(*Parts(files).replay(job), {.path = path("merged"), .force = true}, {});
    EXPECT_TRUE(bytes("merged") == bytes("plain")) << rows;
  }
}

TEST(Shares, DealEveryPointOnce) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const std::size_t points = 1 + random() % (trial % 2 == 0 ? 50 : 20'000);
    const std::size_t count = 1 + random() % 20;
    std::vector<int> dealt(points);
    for (std::size_t index = 1; index <= count; ++index) {
      const Share share({index, count}, points);
      for (std::size_t position = 0; position < share.size(); ++position) {
        const std::size_t point = share.point_at(position);
        ++dealt.at(point);
        ASSERT_TRUE(share.shard_of(point) == index && share.position_of(point) == position);
      }
    }
    ASSERT_EQ(dealt, std::vector(points, 1));
  }
}

TEST(Amounts, RoundBeforeChoosingTheUnit) {
  EXPECT_EQ(describe_count(1'048'576, "point"), "1,048,576 points");
  EXPECT_EQ(describe_bytes(999'600), "1 MB");
  EXPECT_EQ(describe_duration(59.97), "1 min 0 s");
  EXPECT_EQ(describe_duration(27'000), "7 h 30 min");
}

}  // namespace
}  // namespace episweep
