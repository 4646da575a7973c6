// One point's ledgers, while it is being solved on a grid.
#pragma once

#include <map>

#include "engine/waning/circumstance.hpp"
#include "engine/waning/grid_states.hpp"
#include "kernels/memory/ledger.hpp"

namespace episweep {

struct GridScheme {
  memory::AgeGrid::Form form = memory::AgeGrid::Form::renewal;
  bool is_first_order = false;
};

struct GridSpan {
  double start = 0;
  double until = 0;
  double step = 0;

  double step_count() const { return std::ceil((until - start) / step) + 1; }
};

inline constexpr double most_grid_steps = 1e8;

/// About how much memory one compartment needs at one point.
double grid_bytes(const Circumstance& circumstance, const GridSpan& span, GridScheme scheme);
/// How much one point may have, with every thread solving one.
double grid_bytes_allowed();

/// One thread's weights and spectra, which most neighbouring points share.
class AgeGrids {
 public:
  explicit AgeGrids(GridScheme scheme) : scheme_(scheme) {}

  GridScheme scheme() const { return scheme_; }
  std::shared_ptr<const memory::AgeGrid> of(const Survival& law, double step, std::size_t ages);

 private:
  using Key = std::tuple<std::shared_ptr<const Shape>, double, std::size_t>;

  GridScheme scheme_;
  std::map<Key, std::shared_ptr<const memory::AgeGrid>> grids_;
  std::size_t ages_ = 0;
};

class GridPoint {
 public:
  /// For the compartments on the grid, in order. They must outlive it.
  GridPoint(std::span<const Circumstance> circumstances, const GridSpan& span, AgeGrids& grids);

  /// In the first-order scheme this is its own sum, and not the integral.
  double built_up(std::size_t part) const { return parts_[part].built_up; }
  /// As `GridStates` lays them out. A count of no ticks starts the point afresh.
  void answer(std::span<const double> questions, std::span<double> answers);
  /// What the ledgers have seen go wrong.
  lanes::Status status() const { return status_; }

 private:
  struct Part {
    const Survival* law = nullptr;
    std::shared_ptr<const memory::AgeGrid> grid;
    std::vector<memory::Cell> past;
    double past_total = 0;
    double built_up = 0;
    double early_rate = 0;
    double largest = 0;
    std::optional<memory::Ledger> ledger;
  };

  static Part part_for(const Circumstance& circumstance, const GridSpan& span, AgeGrids& grids);
  void start_afresh();
  void take_report(Part& part, const GridReport<double>& report, double time);

  GridSpan span_;
  std::vector<Part> parts_;
  lanes::Status status_ = lanes::Status::ok;
};

}  // namespace episweep
