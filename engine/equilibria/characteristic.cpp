#include "engine/equilibria/characteristic.hpp"

#include <algorithm>

#include "kernels/linalg/rightmost_root.hpp"

namespace episweep {
namespace {

using linalg::Complex;
using linalg::Indices;
using linalg::Matrix;

std::size_t state_count(const DelayedSystem& system) {
  return system.forms.columns() - system.stays.size();
}

double life_of(const Survival& curve) {
  return curve.curve().half_life * curve.unit;
}

// A square matrix of how strongly each unknown appears in each equation.
Matrix couplings(const DelayedSystem& system) {
  const std::size_t n = state_count(system);
  Matrix matrix = system.forms.pick_rows(linalg::first_indices(system.forms.columns()));
  for (std::size_t w = 0; w < system.stays.size(); ++w) {
    const auto& [curve, inflow, hazard] = system.stays[w];
    const double life = life_of(curve);
    for (std::size_t j = 0; j < matrix.columns(); ++j) {
      const auto form = [&](std::size_t k) { return std::abs(system.forms[n + 3 * w + k][j]); };
      matrix[n + w][j] = form(0) * (hazard + 1 / life) + form(1) + inflow * life * form(2);
    }
  }
  return matrix;
}

// The unknowns that are in a loop with a delay, or the states that are not. The delay of an empty
// group, which has been left out, is in neither.
Indices unknowns(const DelayedSystem& system, bool with_delays) {
  const std::size_t n = state_count(system);
  Indices chosen;
  for (const Indices& block : linalg::irreducible_blocks(couplings(system))) {
    if (block.front() >= n && block.size() == 1) {
      const std::span own = system.forms[n + 3 * (block.front() - n)];
      if (std::ranges::count(own, 0.0) == std::ssize(own)) continue;
    }
    if ((block.back() >= n) == with_delays) chosen.insert(chosen.end(), block.begin(), block.end());
  }
  std::ranges::sort(chosen);
  return chosen;
}

// How far left the transform may be used.
double edge_of(const Survival& curve) {
  if (curve.shape->stages > 0) return -INFINITY;
  if (curve.shape->gamma_shape > 0) return curve.abscissa();
  // Further on, the curve's last digits would outweigh its first.
  return std::max(curve.abscissa(), -16 / (curve.curve().fading.end() * curve.unit));
}

class LogDeterminant {
 public:
  LogDeterminant(const DelayedSystem& system, Indices unknowns)
      : system_(system),
        unknowns_(std::move(unknowns)),
        matrix_(unknowns_.size() * unknowns_.size()),
        transforms_at_rest_(system.stays.size(), NAN) {}

  Complex operator()(Complex lambda) {
    const std::size_t n = state_count(system_);
    const std::size_t size = unknowns_.size();
    Complex logarithm = 0;
    last_ = nullptr;
    for (std::size_t r = 0; r < size; ++r) {
      const std::span row(&matrix_[r * size], size);
      if (unknowns_[r] >= n) {
        logarithm += fill_delay(unknowns_[r] - n, lambda, row);
        continue;
      }
      for (std::size_t c = 0; c < size; ++c) row[c] = -system_.forms[unknowns_[r]][unknowns_[c]];
      row[r] += lambda;
    }
    return logarithm + linalg::log_determinant(matrix_, size);
  }

 private:
  // Returns the logarithm of the factor that clears the pole of a chain of stages.
  Complex fill_delay(std::size_t w, Complex lambda, std::span<Complex> row) {
    const DelayedSystem::RestingStay& stay = system_.stays[w];
    const Complex z = lambda + stay.hazard;
    if (last_ == nullptr || last_->curve.shape != stay.curve.shape ||
        last_->curve.unit != stay.curve.unit || last_->hazard != stay.hazard) {
      transform_ = stay.curve.transform(z).value;
    }
    last_ = &stay;

    const std::size_t first = state_count(system_) + 3 * w;
    for (std::size_t c = 0; c < row.size(); ++c) {
      const auto form = [&](std::size_t k) { return system_.forms[first + k][unknowns_[c]]; };
      row[c] = form(0) - transform_ * form(1);
      if (stay.inflow * form(2) == 0) continue;
      if (std::isnan(transforms_at_rest_[w])) {
        transforms_at_rest_[w] = stay.curve.transform(stay.hazard).value.real();
      }
      row[c] += stay.inflow * form(2) * (transforms_at_rest_[w] - transform_) / lambda;
    }
    const auto stages = static_cast<double>(stay.curve.shape->stages);
    return stages == 0 ? 0 : stages * std::log(1.0 + z * stay.curve.unit);
  }

  const DelayedSystem& system_;
  Indices unknowns_;
  std::vector<Complex> matrix_;
  std::vector<double> transforms_at_rest_;
  // Compartments often share a law and a hazard, and transforms are the main cost.
  const DelayedSystem::RestingStay* last_ = nullptr;
  Complex transform_;
};

// So it is when nothing that leaves a delay comes back to it.
bool is_constant(const linalg::Characteristic& function) {
  const auto size_at = [&](Complex lambda) {
    return function.logarithm(function.unit * lambda).real();
  };
  return function.degree == 0 && std::abs(size_at({0.1, 0.7}) - size_at({30, 50})) < 1e-11;
}

}  // namespace

Matrix DelayedSystem::ordinary_part() const {
  const Indices states = unknowns(*this, false);
  return forms.pick(states, states);
}

DelayedRoot DelayedSystem::rightmost_root() const {
  const Indices looped = unknowns(*this, true);
  const std::size_t n = state_count(*this);
  Matrix sizes = couplings(*this).pick(looped, looped);
  linalg::balance(sizes);

  linalg::Characteristic function{.logarithm = LogDeterminant(*this, looped),
                                  .edge = -INFINITY,
                                  .reach = linalg::row_norm(sizes),
                                  .unit = INFINITY};
  bool is_edge_singular = false;
  for (const std::size_t unknown : looped) {
    function.degree += unknown < n ? 1 : -1;
    if (unknown < n) continue;
    const auto& [curve, inflow, hazard] = stays[unknown - n];
    function.degree += static_cast<int>(curve.shape->stages);
    function.reach += curve.shape->stages / curve.unit;
    function.unit = std::min(function.unit, 1 / life_of(curve));
    if (const double edge = edge_of(curve) - hazard; edge > function.edge) {
      function.edge = edge;
      is_edge_singular = edge_of(curve) == curve.abscissa();
    }
  }
  if (looped.empty() || is_constant(function)) return {.is_decided = true, .bound = -INFINITY};
  function.reach *= 4.0 * looped.size();
  function.edge = std::max(function.edge, -function.reach);

  const auto [is_decided, root] = linalg::rightmost_root(function);
  const double error = 1e-9 * (function.unit + std::abs(root.value_or(0)));
  return {is_decided, root, error, function.edge, is_edge_singular};
}

}  // namespace episweep
