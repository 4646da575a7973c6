// The public interface of episweep: load a study, run it, read the results.
//
//   const auto sweep = episweep::Sweep::load("study.toml", {"sweep.beta.count=64"});
//   const episweep::Result result = sweep.run();
//   const std::vector<double> peaks = result.values("peak");
//
// Failures throw episweep::Error. The library prints nothing and handles no signals.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

namespace episweep {

std::string_view version();

/// A fault or a warning, taken apart for a program that shows it in its own way.
struct Message {
  std::string file;
  std::size_t line = 0;    // from 1; 0 if the message points at no text
  std::size_t column = 0;  // from 1, in characters
  std::string text;
  std::string cure;
  std::string formatted;  // all of the above, with the line and a caret, as the program prints it
};

class Error : public std::runtime_error {
 public:
  enum class Kind {
    bad_input,   // nothing was written
    unfinished,  // a full disk, say; a run to a file can be resumed
    cancelled,   // likewise, through `RunOptions::stop`
  };

  Error(Kind kind, Message message);

  Kind kind() const { return kind_; }
  const Message& message() const { return message_; }

 private:
  Kind kind_;
  Message message_;
};

/// How far an output lay from a much tighter solution, at a spread of the points.
struct Accuracy {
  std::size_t points = 0;  // that were compared
  double absolute_error = 0;
  double relative_error = 0;
  std::size_t disagreements = 0;  // values with another label, or NaN in one solution only
};

/// One array of a result. Its values are numbered with the last axis running fastest.
struct Dataset {
  enum class Role {
    axis,
    output,
    status,
    other,  // sampled parameters, sensitivity indices, and the fit as `fit/NAME`
  };

  std::string name;
  Role role = Role::other;
  std::vector<std::string> axes;  // an axis names itself
  std::vector<std::size_t> shape;
  std::vector<std::string> labels;  // if any, the values are indices into these
  std::string long_name;
  std::string units;
  bool is_logarithmic = false;       // an axis that was swept so
  std::optional<Accuracy> accuracy;  // an output of a verified run

  std::size_t size() const;
};

/// The points that failed for one cause. Their outputs are NaN.
struct Failures {
  std::string cause;
  std::string advice;
  std::size_t count = 0;
  std::vector<std::string> examples;  // the first few, such as `beta = 2, gamma = 0.5`
};

/// A finished sweep, in a file or in memory. Copies are cheap, and any thread may read one.
class Result {
 public:
  /// Reads no values yet, so the file may be larger than memory.
  static Result open(const std::filesystem::path& file);

  /// `title`, the resolved `study` and the solver's settings; `shard` if this is only a part.
  const std::map<std::string, std::string>& attributes() const;
  const std::vector<Dataset>& datasets() const;
  const Dataset& dataset(std::string_view name) const;
  /// The axes that number the points. An output's own axes, such as `time`, follow these.
  const std::vector<std::string>& point_axes() const;

  std::vector<double> values(std::string_view name) const;
  /// Fills `values` from position `first` on, for data that should not be read whole.
  void read(std::string_view name, std::size_t first, std::span<double> values) const;
  /// Reads every status. Empty if all are `ok`.
  std::vector<Failures> failures() const;

  class Source;
  explicit Result(std::shared_ptr<const Source> source) : source_(std::move(source)) {}

 private:
  std::shared_ptr<const Source> source_;
};

struct Progress {
  std::size_t done = 0;
  std::size_t total = 0;
  std::size_t resumed = 0;  // of `done`, the points that an earlier run had solved
};

/// None of these changes a bit of the values.
struct RunOptions {
  unsigned threads = 0;  // 0 for one on each core that the process may use
  /// Solves up to 256 points a second time, far more tightly, to give `Dataset::accuracy`.
  bool verify = false;
  /// Called at the start, at the end and ten times a second between; from any thread, but never
  /// from two at once. It must not throw.
  std::function<void(const Progress&)> on_progress;
  /// Ends the run with Error::Kind::cancelled. A fit is not interrupted.
  std::stop_token stop;
};

/// Where a run writes. Work in progress lies in `PATH.partial`, and survives a kill.
struct Destination {
  std::filesystem::path path;
  bool force = false;   // replace an older result; without `resume`, unfinished work too
  bool resume = false;  // carry on from unfinished work, if there is any
  std::string shard;    // `K/N` to solve only one part of N, for `merge`
};

/// A key of the study's [parameters].
struct Parameter {
  std::string name;
  std::string text;             // the number or expression; empty for a grouped parameter
  std::optional<double> value;  // if the text is a plain number
  bool is_varied = false;       // by [sweep] or [sample]
  bool is_fitted = false;
};

/// What is known once a study is compiled, before any point is solved.
struct Preview {
  std::size_t points = 0;
  double bytes = 0;  // about the size of the result
  std::vector<Dataset> datasets;
  std::vector<Message> warnings;
  std::string fit_report;  // empty without [fit]
};

/// A study, ready to run. It never changes; copies are cheap, and threads may run one at once.
class Sweep {
 public:
  /// Each is `KEY=VALUE`, as for `--set`: `beta=2`, `solve.method=rk4`, `sweep.beta.count=64`.
  using Settings = std::vector<std::string>;

  /// From a study file, the name of a built-in example, or a result file, which holds its study.
  static Sweep load(const std::string& source, const Settings& settings = {});
  /// From the text of a study, which messages call `file_name`. The files that it names are looked
  /// for beside that; or, given `confine_to`, in that folder and nowhere else.
  static Sweep parse(const std::string& text, const Settings& settings = {},
                     const std::string& file_name = "study.toml",
                     const std::optional<std::filesystem::path>& confine_to = {});

  /// The same study, read again with further settings.
  Sweep with(const Settings& settings) const;

  const std::string& name() const;
  const std::string& title() const;
  /// The study after `extends` and the settings, with its data inside.
  const std::string& text() const;
  std::vector<Parameter> parameters() const;
  /// The model's states in order, with groups expanded: `S`, `I[child]`.
  std::vector<std::string> states() const;

  /// Loading checks only a study's form. The first call of this or of `run` checks its meaning,
  /// fits it if it asks for that, and compiles it. `threads` is as in RunOptions.
  const Preview& preview(unsigned threads = 0) const;

  /// Keeps the result in memory, and refuses one that would take more than half of the machine's.
  Result run(const RunOptions& options = {}) const;
  /// Streams the result to an HDF5 file, in little memory however large it is.
  Result run(const Destination& destination, const RunOptions& options = {}) const;

  class State;
  State& state() const { return *state_; }

 private:
  explicit Sweep(std::shared_ptr<State> state) : state_(std::move(state)) {}

  std::shared_ptr<State> state_;
};

/// Joins all the shards of one sweep, given in any order, into the file that one run would write.
Result merge(const std::vector<std::filesystem::path>& parts, const Destination& destination,
             const RunOptions& options = {});

}  // namespace episweep
