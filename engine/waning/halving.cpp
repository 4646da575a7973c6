#include "engine/waning/halving.hpp"

#include <algorithm>
#include <utility>

namespace episweep {
namespace {

// The scheme is of third order, so the finer of two results is about seven times nearer to the
// truth than to the other.
constexpr double kChangePerError = 7;

bool agree(std::span<const double> now, std::span<const double> before, double tolerance) {
  double largest = 0;
  for (const double value : now) largest = std::max(largest, std::abs(value));
  return std::ranges::equal(now, before, [&](double a, double b) {
    return a == b || (std::isnan(a) && std::isnan(b)) ||
           std::abs(a - b) <= kChangePerError * tolerance * largest;
  });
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

  std::size_t offset = 0;
  const auto next_agree = [&](std::size_t count) {
    offset += count;
    return agree({&results_[offset - count], count}, {&before[offset - count], count},
                 variant.step_tolerance);
  };
  bool do_outputs_agree = true;
  bool do_checks_agree = true;
  for (std::size_t probe = 0; probe < variant.own_probe_count; ++probe) {
    do_outputs_agree &= next_agree(variant.widths[probe]);
  }
  while (offset < results_.size()) do_checks_agree &= next_agree(Variant::kChecksPerPart);
  agreements_ = do_checks_agree ? agreements_ + 1 : 0;
  // An output that is zero but for rounding never stands still, however good the solution.
  return agreements_ >= (do_outputs_agree ? 1 : 4);
}

}  // namespace episweep
