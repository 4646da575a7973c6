// A convolution whose input arrives as it is solved (after Hairer, Lubich and Schlichte, 1985).
// Each level has blocks eight times as long as the one below. It adds, by FFT, the effect of its
// earlier blocks within the current block of the level above; the top level reaches all the way.
#include <unsupported/Eigen/FFT>

#include "kernels/memory/history.hpp"

namespace episweep::memory {
namespace {

constexpr std::size_t radix = 8;

// A cell is one complex number, amount + i tilt, and so is an outlook: at_end + i on_average.
using Signal = std::vector<Complex>;

Eigen::FFT<double>& fourier() {
  thread_local Eigen::FFT<double> plans;
  return plans;
}

Signal spectrum_of(const Signal& signal) {
  Signal spectrum(signal.size());
  fourier().fwd(spectrum.data(), signal.data(), static_cast<Eigen::Index>(signal.size()));
  return spectrum;
}

// The spectra that take a block to the outlook a given number of blocks later. Any real linear
// map of a cell z has the form a z + b conj(z).
struct Response {
  Signal direct;
  Signal mirrored;
};

Response response_of(const AgeWeights& weights, std::size_t size, std::size_t distance) {
  Signal direct(2 * size);
  Signal mirrored(2 * size);
  for (std::size_t i = 1; i < 2 * size; ++i) {
    const Outlook a = weights.outlook((distance - 1) * size + i, {0.5, 0});
    const Outlook b = weights.outlook((distance - 1) * size + i, {0, 0.5});
    direct[i] = {a.at_end + b.on_average, a.on_average - b.at_end};
    mirrored[i] = {a.at_end - b.on_average, a.on_average + b.at_end};
  }
  return {spectrum_of(direct), spectrum_of(mirrored)};
}

using Responses = std::vector<std::vector<Response>>;  // by level, then by distance from 1

Responses responses_of(const AgeWeights& weights) {
  Responses levels;
  for (std::size_t size = block_steps;; size *= radix) {
    const std::size_t reach = weights.present.size() / size + 1;
    const bool is_top = reach <= 3 * radix;
    levels.emplace_back();
    for (std::size_t distance = 1; distance <= (is_top ? reach : radix - 1); ++distance) {
      levels.back().push_back(response_of(weights, size, distance));
    }
    if (is_top) return levels;
  }
}

// On plain numbers, because a product of std::complex checks for NaN and runs several times slower.
void add_response(const Response& response, const Signal& spectrum, double kept, Signal& sum) {
  const auto parts = [](const Signal& signal) {
    return reinterpret_cast<const double*>(signal.data());
  };
  const double* const a = parts(response.direct);
  const double* const b = parts(response.mirrored);
  const double* const x = parts(spectrum);
  auto* const total = reinterpret_cast<double*>(sum.data());
  const std::size_t n = 2 * spectrum.size();
  for (std::size_t k = 0; k < n; k += 2) {
    const std::size_t m = (n - k) & (n - 1);
    const double real = a[k] * x[k] - a[k + 1] * x[k + 1] + b[k] * x[m] + b[k + 1] * x[m + 1];
    const double imaginary = a[k] * x[k + 1] + a[k + 1] * x[k] - b[k] * x[m + 1] + b[k + 1] * x[m];
    total[k] += kept * real;
    total[k + 1] += kept * imaginary;
  }
}

class Renewal : public History {
 public:
  explicit Renewal(std::shared_ptr<const Responses> responses) : responses_(std::move(responses)) {
    for (std::size_t size = block_steps; levels_.size() < responses_->size(); size *= radix) {
      levels_.push_back({.size = size, .ahead = Signal(size)});
    }
  }

  OutlookBlock start(std::span<const CellBlock> past) override {
    OutlookBlock outlooks{};
    for (const CellBlock& cells : past) outlooks = advance(cells, 1);
    return outlooks;
  }

  OutlookBlock advance(const CellBlock& cells, double kept) override {
    Level& first = levels_.front();
    for (const Cell cell : cells) first.filling.emplace_back(cell.amount, cell.tilt);
    first.kept = kept;
    std::size_t top = 0;
    while (hand_up(top)) ++top;
    remember(top);
    for (std::size_t level = top + 1; level-- > 0;) look_ahead(level);

    OutlookBlock outlooks;
    for (std::size_t i = 0; i < block_steps; ++i) {
      outlooks[i] = {first.ahead[i].real(), first.ahead[i].imag()};
    }
    return outlooks;
  }

 private:
  struct Block {
    Signal spectrum;
    double kept = 1;  // since it was filled
  };

  struct Level {
    std::size_t size = 0;
    Signal ahead;                // the outlook over the current block, as it was at its start
    Signal filling;              // the current block's cells so far
    double kept = 1;             // since the current block began
    std::vector<Block> earlier;  // newest first
  };

  // Copies a full block into the level above. Returns whether that fills its block too.
  bool hand_up(std::size_t index) {
    if (index + 1 == levels_.size()) return false;
    Level& level = levels_[index];
    Level& above = levels_[index + 1];
    for (Complex& cell : above.filling) cell *= level.kept;
    above.filling.insert(above.filling.end(), level.filling.begin(), level.filling.end());
    above.kept *= level.kept;
    if (above.filling.size() < above.size) return false;
    level.earlier.clear();
    return true;
  }

  void remember(std::size_t index) {
    Level& level = levels_[index];
    if (level.earlier.size() == (*responses_)[index].size()) level.earlier.pop_back();
    for (Block& block : level.earlier) block.kept *= level.kept;
    level.filling.resize(2 * level.size);
    level.earlier.insert(level.earlier.begin(), {spectrum_of(level.filling)});
  }

  void look_ahead(std::size_t index) {
    Level& level = levels_[index];
    level.filling.clear();
    level.kept = 1;
    sum_.assign(2 * level.size, 0);
    values_.assign(2 * level.size, 0);
    for (std::size_t i = 0; i < level.earlier.size(); ++i) {
      add_response((*responses_)[index][i], level.earlier[i].spectrum, level.earlier[i].kept, sum_);
    }
    if (!level.earlier.empty()) {
      fourier().inv(values_.data(), sum_.data(), static_cast<Eigen::Index>(sum_.size()));
    }
    std::copy_n(&values_[level.size], level.size, level.ahead.begin());
    if (index + 1 == levels_.size()) return;
    const Level& above = levels_[index + 1];
    for (std::size_t i = 0; i < level.size; ++i) {
      level.ahead[i] += above.kept * above.ahead[above.filling.size() + i];
    }
  }

  std::shared_ptr<const Responses> responses_;
  std::vector<Level> levels_;
  Signal sum_;
  Signal values_;
};

}  // namespace

HistoryMaker prepare_renewal(const AgeWeights& weights) {
  return [responses = std::make_shared<const Responses>(responses_of(weights))] {
    return std::make_unique<Renewal>(responses);
  };
}

}  // namespace episweep::memory
