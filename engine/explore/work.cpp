#include "engine/explore/work.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "engine/cli/selection.hpp"
#include "engine/diagnostics/errors.hpp"
#include "engine/store/amounts.hpp"

namespace episweep::explore {
namespace {

constexpr double most_values = 5'000'000;

void check_size(double values) {
  if (values <= most_values) return;
  throw InputError(fmt::format("that comes to {:.3g} values, and the explorer takes at most {}",
                               values, describe_count(static_cast<std::size_t>(most_values))),
                   "ask for less, or use `episweep run` and explore its result");
}

void check_size(const Sweep& sweep) {
  double values = 0;
  for (const Dataset& dataset : sweep.preview().datasets) {
    double size = 1;
    for (const std::size_t length : dataset.shape) size *= static_cast<double>(length);
    values += size;
  }
  check_size(values);
}

/// A private folder, removed with all that is in it.
class ScratchFolder {
 public:
  ScratchFolder() : path_(std::filesystem::temp_directory_path() / "episweep-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) {
      throw std::system_error(errno, std::generic_category(), "cannot create " + path_);
    }
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

bool fits(const Stretch& stretch, std::size_t length) {
  return stretch.first < length && stretch.step > 0 && stretch.count > 0 &&
         stretch.count - 1 <= (length - 1 - stretch.first) / stretch.step;
}

std::size_t slice_size(const Dataset& dataset, const std::vector<Stretch>& stretches) {
  if (!std::ranges::equal(stretches, dataset.shape, fits)) {
    throw InputError(fmt::format("the slice does not lie within `{}`", dataset.name), "");
  }
  std::size_t size = 1;
  for (const Stretch& stretch : stretches) size *= stretch.count;
  check_size(static_cast<double>(size));
  return size;
}

}  // namespace

Result run_bounded(const Sweep& sweep, const std::stop_token& stop) {
  check_size(sweep);
  return sweep.run({.stop = stop});
}

std::ifstream run_to_unnamed_file(const Sweep& sweep, const std::stop_token& stop) {
  check_size(sweep);
  const ScratchFolder folder;
  const Destination destination{folder.path() + "/result.h5"};
  sweep.run(destination, {.stop = stop});
  return std::ifstream(destination.path);
}

std::vector<double> read_slice(const Result& result, const std::string& name,
                               const std::vector<Stretch>& stretches, const std::stop_token& stop) {
  const Dataset& dataset = result.dataset(name);
  std::vector<double> values(slice_size(dataset, stretches));
  Cursor cursor(result, dataset, 1 << 12);
  for (std::size_t cell = 0; cell < values.size(); ++cell) {
    if (stop.stop_requested()) throw Error(Error::Kind::cancelled, {});
    std::size_t position = 0;
    std::size_t stride = 1;
    std::size_t rest = cell;
    for (std::size_t axis = stretches.size(); axis-- > 0; stride *= dataset.shape[axis]) {
      const auto [first, step, count] = stretches[axis];
      position += (first + rest % count * step) * stride;
      rest /= count;
    }
    values[cell] = cursor.at(position);
  }
  return values;
}

}  // namespace episweep::explore
