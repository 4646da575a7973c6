// Time and age advance together, so a cell's members stay in their place in a ring buffer, and
// only the position of age zero moves.
#include <algorithm>

#include "kernels/memory/ageing.hpp"

namespace episweep::memory {
namespace {

struct TransportTables {
  AgeShares shares;
  std::vector<double> present;
  std::size_t blocks = 0;
};

// A cell enters the ring one step after it was filled, so the ring's ages start at 1.
TransportTables tables_of(const AgeWeights& weights) {
  TransportTables tables;
  tables.blocks = weights.present.size() / block_steps + 1;
  for (std::size_t age = 1; age <= (tables.blocks + 1) * block_steps; ++age) {
    const double present = age < weights.present.size() ? weights.present[age] : 0;
    const double each = present > 0 ? 1 / present : 0;
    const Outlook level = weights.outlook(age, {each, 0});
    const Outlook tilted = weights.outlook(age, {0, each});
    tables.present.push_back(present);
    tables.shares.staying.push_back(level.at_end);
    if (weights.of_tilt.empty()) continue;
    tables.shares.average.push_back(level.on_average);
    tables.shares.tilt_at_end.push_back(tilted.at_end);
    tables.shares.tilt_average.push_back(tilted.on_average);
  }
  return tables;
}

class Transport : public History {
 public:
  explicit Transport(std::shared_ptr<const TransportTables> tables)
      : tables_(std::move(tables)), ring_(tables_->blocks) {}

  OutlookBlock start(std::span<const CellBlock> past) override {
    filled_ = std::min(past.size(), ring_.size());
    for (std::size_t block = 0; block < filled_; ++block) {
      ring_[block] = density_of(past[past.size() - 1 - block], block * block_steps);
    }
    OutlookBlock outlooks{};
    age(0, filled_, 1, outlooks);
    return outlooks;
  }

  OutlookBlock advance(const CellBlock& cells, double kept) override {
    youngest_ = (youngest_ + ring_.size() - 1) % ring_.size();
    filled_ = std::min(filled_ + 1, ring_.size());
    ring_[youngest_] = density_of(cells, 0);
    OutlookBlock outlooks{};
    age(0, 1, 1, outlooks);
    age(1, filled_, kept, outlooks);
    return outlooks;
  }

 private:
  Density density_of(const CellBlock& cells, std::size_t first_age) const {
    Density density;
    for (std::size_t i = 0; i < block_steps; ++i) {
      const Cell cell = cells[block_steps - 1 - i];
      density.amount[i] = cell.amount * tables_->present[first_age + i];
      density.tilt[i] = cell.tilt * tables_->present[first_age + i];
    }
    return density;
  }

  // The blocks from `first` up to `end` by age, in at most two runs through the ring.
  void age(std::size_t first, std::size_t end, double kept, OutlookBlock& outlooks) {
    while (first < end) {
      const std::size_t place = (youngest_ + first) % ring_.size();
      const std::size_t count = std::min(end - first, ring_.size() - place);
      age_densities({&ring_[place], count}, kept, tables_->shares, first * block_steps, outlooks);
      first += count;
    }
  }

  std::shared_ptr<const TransportTables> tables_;
  std::vector<Density> ring_;
  std::size_t youngest_ = 0;
  std::size_t filled_ = 0;
};

}  // namespace

HistoryMaker prepare_transport(const AgeWeights& weights) {
  return [tables = std::make_shared<const TransportTables>(tables_of(weights))] {
    return std::make_unique<Transport>(tables);
  };
}

}  // namespace episweep::memory
