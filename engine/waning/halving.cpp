#include "engine/waning/halving.hpp"

#include <algorithm>
#include <utility>

namespace episweep {
namespace {

// The scheme is of third order, so each halving cuts the change about eightfold, and the finer of
// two results is seven times nearer to the truth than to the other.
constexpr double gain_per_halving = 8;

// Relative to the largest of the values.
double change_between(std::span<const double> now, std::span<const double> before) {
  double largest = 0;
  double change = 0;
  for (std::size_t i = 0; i < now.size(); ++i) {
    if (std::isnan(now[i]) != std::isnan(before[i])) return INFINITY;
    if (std::isfinite(now[i])) largest = std::max(largest, std::abs(now[i]));
    if (now[i] != before[i]) change = std::max(change, std::abs(now[i] - before[i]));
  }
  return change > 0 ? change / largest : 0;
}

}  // namespace

double first_grid_step(std::span<const Circumstance> circumstances, double span) {
  double step = span > 0 ? span / 32 : INFINITY;
  double first_jump = INFINITY;
  for (const Circumstance& circumstance : circumstances) {
    const memory::Curve& curve = circumstance.law.curve();
    if (curve.fading.end() > 0) step = std::min(step, curve.half_life * circumstance.law.unit / 8);
    if (!curve.jumps.empty())
      first_jump = std::min(first_jump, curve.jumps[0].age * circumstance.law.unit);
  }
  if (std::isinf(step)) return 1;
  return std::isinf(first_jump) ? step : first_jump / std::ceil(first_jump / step);
}

bool Halving::accepts(const Variant& variant, const PointTable& table, std::size_t row) {
  const std::vector<double> before = std::exchange(results_, {});
  if (table.status[row] != lanes::Status::ok) return ++failures_ == 4;
  for (std::size_t probe = 0; probe < variant.widths.size(); ++probe) {
    std::ranges::copy(table.result(probe, row), std::back_inserter(results_));
  }
  if (before.empty()) return false;

  std::vector<double> changes;
  for (std::size_t offset = 0; offset < results_.size();) {
    const bool is_output = changes.size() < variant.own_probe_count;
    const std::size_t count = is_output ? variant.widths[changes.size()] : Variant::checks_per_part;
    changes.push_back(change_between(std::span(results_).subspan(offset, count),
                                     std::span(before).subspan(offset, count)));
    offset += count;
  }
  const std::vector<double> earlier = std::exchange(changes_, changes);
  if (earlier.empty()) return false;

  // Near a corner the error is erratic, so one small change is believed only after a fair one.
  bool do_outputs_agree = true;
  bool do_checks_agree = true;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const double error =
        std::max(changes[i], earlier[i] / gain_per_halving) / (gain_per_halving - 1);
    (i < variant.own_probe_count ? do_outputs_agree : do_checks_agree) &=
        error <= variant.step_tolerance;
  }
  agreements_ = do_checks_agree ? agreements_ + 1 : 0;
  // An output that is zero but for rounding never stands still, however good the solution.
  return agreements_ >= (do_outputs_agree ? 1 : 3);
}

}  // namespace episweep
