#include "engine/equilibria/stability.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "engine/equilibria/characteristic.hpp"
#include "engine/equilibria/course.hpp"
#include "engine/points/hash.hpp"
#include "kernels/expr/derivative.hpp"

namespace episweep {
namespace {

using linalg::Complex;

std::vector<Delay> delays_among(const Dynamics& dynamics, const Indices& states) {
  std::vector<Delay> delays;
  std::ranges::copy_if(dynamics.delays, std::back_inserter(delays), [&](const Delay& delay) {
    return std::ranges::count(states, delay.from) > 0;
  });
  return delays;
}

// The forms of `DelayedSystem`, then the pace, then each delay's inflow, hazard and arguments.
Exprs linearised(const Dynamics& dynamics, const Indices& states,
                 const std::vector<Delay>& delays) {
  Exprs rows = pick(dynamics.exact_changes, states);
  Exprs columns = pick(dynamics.states, states);
  for (const Delay& delay : delays) {
    rows.insert(rows.end(), {dynamics.states[delay.from], delay.stay.entering, delay.stay.hazard});
    columns.push_back(delay.departures);
  }
  Exprs values = expr::jacobian(rows, columns);
  values.push_back(pace_of(dynamics, states));
  for (const Delay& delay : delays) {
    values.insert(values.end(), {delay.stay.entering, delay.stay.hazard});
    values.insert(values.end(), delay.law.arguments().begin(), delay.law.arguments().end());
  }
  return values;
}

// Each total gives its own state in terms of the others, and that state's equation goes.
Matrix without_totals(Matrix forms, const Totals& totals) {
  if (totals.empty()) return forms;
  Indices rows = linalg::first_indices(forms.rows());
  Indices columns = linalg::first_indices(forms.columns());
  for (const auto& [own, weights] : totals) {
    for (std::size_t j = 0; j < own; ++j) {
      if (weights[j] == 0) continue;
      for (const std::size_t i : rows) forms[i][j] -= forms[i][own] * weights[j];
    }
    std::erase(rows, own);
    std::erase(columns, own);
  }
  return forms.pick(rows, columns);
}

// An eigenvalue of the Jacobian of the changes; in discrete time the multiplier is 1 more.
double growth_of(Complex eigenvalue, bool is_discrete) {
  return is_discrete ? std::abs(1.0 + eigenvalue) - 1 : eigenvalue.real();
}

Complex leading_of(const Matrix& jacobian, bool is_discrete) {
  return std::ranges::max(linalg::eigenvalues(jacobian), {},
                          [&](Complex value) { return growth_of(value, is_discrete); });
}

Matrix shaken(Matrix jacobian) {
  for (std::size_t k = 0; k < jacobian.values().size(); ++k) {
    jacobian.values()[k] *= 1 + 1e-14 * (std::ldexp(random_bits(0, k), -63) - 1);
  }
  return jacobian;
}

Stability stability_of(double growth, double error) {
  if (std::abs(growth) <= error) return Stability::marginal;
  return growth < 0 ? Stability::stable : Stability::unstable;
}

double period_of(double angle, double least) {
  return std::abs(angle) > least ? 2 * std::numbers::pi / std::abs(angle) : NAN;
}

Leading leading_of_ordinary(const Matrix& jacobian, double pace, bool is_discrete) {
  if (jacobian.rows() == 0) return {.stability = Stability::stable};
  const Complex value = leading_of(jacobian, is_discrete);
  if (std::isnan(value.real())) return {.status = Status::not_finite};

  // Near zero, see how far the eigenvalue moves when the entries move by their rounding errors.
  const double growth = growth_of(value, is_discrete);
  const double scale = pace + std::abs(value.real()) + std::abs(value.imag());
  double error = 1e-14 * scale;
  if (std::abs(growth) < 1e-5 * scale) {
    error +=
        4 * std::abs(growth_of(leading_of(shaken(jacobian), is_discrete), is_discrete) - growth);
  }
  // Rounding splits a double real eigenvalue by about 1e-8 of itself.
  return {.stability = stability_of(growth, error),
          .value = is_discrete ? std::abs(1.0 + value) : growth,
          .period = is_discrete ? period_of(std::arg(1.0 + value), 1e-7 * std::abs(value))
                                : period_of(value.imag(), 1e-7 * std::abs(growth) + error)};
}

Leading leading_of_delayed(const DelayedSystem& system, double pace) {
  if (!linalg::all_finite(system.forms.values())) return {.status = Status::not_finite};
  const Leading ordinary = leading_of_ordinary(system.ordinary_part(), pace, false);
  const DelayedRoot found = system.rightmost_root();
  if (!found.is_decided) return {.status = Status::undecided};

  const double growth = found.root ? found.root->real() : found.bound;
  if (ordinary.value >= growth || growth == -INFINITY) return ordinary;
  if (!found.root)
    return {.stability = Stability::stable, .value = found.is_bound_reached ? growth : NAN};
  return {.stability = stability_of(growth, found.error),
          .value = growth,
          .period = period_of(found.root->imag(), 1e4 * found.error)};
}

}  // namespace

Linearisation::Linearisation(const Dynamics& dynamics, const Indices& states)
    : size_(states.size()),
      is_discrete_(dynamics.model.is_discrete),
      delays_(delays_among(dynamics, states)),
      values_at_(dynamics, linearised(dynamics, states, delays_)) {}

std::vector<Leading> Linearisation::operator()(const Matrix& inputs, const Matrix& states,
                                               const std::vector<Totals>& totals) const {
  const Matrix values = values_at_(inputs, states);
  std::vector<Leading> results;
  results.reserve(values.rows());
  for (std::size_t k = 0; k < values.rows(); ++k) results.push_back(leading(values[k], totals[k]));
  return results;
}

void Linearisation::leave_out(std::size_t position, Totals& totals) const {
  if (std::ranges::count(totals, position, &linalg::Relation::row) > 0) return;
  totals.push_back({position, std::vector<double>(size_)});
  totals.back().weights[position] = 1;
}

Leading Linearisation::leading(std::span<const double> values, const Totals& totals) const {
  const auto take = [&](std::size_t count) {
    return std::exchange(values, values.subspan(count)).first(count);
  };
  Matrix forms(size_ + 3 * delays_.size(), size_ + delays_.size());
  std::ranges::copy(take(forms.values().size()), forms.values().begin());
  forms = without_totals(std::move(forms), totals);
  const double pace = take(1)[0];
  if (delays_.empty()) return leading_of_ordinary(forms, pace, is_discrete_);

  DelayedSystem system{std::move(forms), {}};
  for (const Delay& delay : delays_) {
    const std::span flows = take(2);
    system.stays.push_back({delay.law.at(take(delay.law.arguments().size())), flows[0], flows[1]});
  }
  return leading_of_delayed(system, pace);
}

}  // namespace episweep
