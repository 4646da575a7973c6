// If P is a sum of r exponentials, the matrices P(a_i + a_j) and P'(a_i + a_j) have rank r at any
// ages a, and the eigenvalues of that pencil are the rates. For other curves, truncating it gives
// rates close to the best. The ages are graded, so that one fit spans several time scales.
#include "kernels/memory/modal_fit.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/QR>
#include <algorithm>
#include <numeric>

namespace episweep::memory {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr Index hankel_ages = 64;
constexpr Index fit_ages = 192;
constexpr Index check_ages = 1000;
constexpr Index most_modes = 36;
constexpr double stiffest = 30;  // rate × the knee of the ages

// Even up to about `knee`, and geometric beyond.
VectorXd graded_ages(Index count, double knee, double end) {
  VectorXd ages(count);
  const double spacing = std::log1p(end / knee) / static_cast<double>(count - 1);
  for (Index i = 0; i < count; ++i) ages[i] = knee * std::expm1(spacing * static_cast<double>(i));
  return ages;
}

struct Samples {
  VectorXd ages;
  VectorXd values;
  VectorXd importance;

  Samples(const Curve& curve, VectorXd at) : ages(std::move(at)), values(ages), importance(ages) {
    for (Index i = 0; i < ages.size(); ++i) {
      values[i] = curve.fading(ages[i]);
      importance[i] = std::min(1.0, 10 * ages[i] / curve.half_life);
    }
  }

  bool are_within(double tolerance, const Modes& modes) const {
    for (Index i = 0; i < ages.size(); ++i) {
      const double error = std::abs(sum_at(modes, ages[i]) - values[i]);
      if (!(error * importance[i] <= tolerance)) return false;
    }
    return true;
  }
};

// In the basis of the Hankel matrix's eigenvectors, the most important first.
struct Pencil {
  VectorXd strengths;
  MatrixXd decay;
};

Pencil pencil_of(const Curve& curve, const VectorXd& ages) {
  const Index n = ages.size();
  VectorXd weights(n);
  for (Index i = 0; i < n; ++i) {
    weights[i] = std::sqrt(ages[std::min(i + 1, n - 1)] - ages[std::max<Index>(i - 1, 0)]);
  }
  MatrixXd values(n, n);
  MatrixXd falls(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = j; i < n; ++i) {
      const double weight = weights[i] * weights[j];
      values(i, j) = values(j, i) = weight * curve.fading(ages[i] + ages[j]);
      falls(i, j) = falls(j, i) = -weight * curve.fading.slope(ages[i] + ages[j]);
    }
  }
  const Eigen::SelfAdjointEigenSolver<MatrixXd> hankel(values);
  std::vector<Index> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Index i) { return -std::abs(hankel.eigenvalues()[i]); });

  Pencil pencil{VectorXd(most_modes), {}};
  MatrixXd basis(n, most_modes);
  for (Index k = 0; k < most_modes; ++k) {
    pencil.strengths[k] = hankel.eigenvalues()[order[k]];
    basis.col(k) = hankel.eigenvectors().col(order[k]);
  }
  const MatrixXd rows = basis.transpose();
  const MatrixXd moved = falls * basis;
  pencil.decay = rows * moved;
  for (Index k = 0; k < most_modes; ++k) pencil.decay.row(k) /= pencil.strengths[k];
  return pencil;
}

Modes rates_of(const Pencil& pencil, Index rank, double fastest) {
  const Eigen::EigenSolver<MatrixXd> solver(MatrixXd(pencil.decay.topLeftCorner(rank, rank)),
                                            false);
  Modes modes;
  if (solver.info() != Eigen::Success) return modes;
  for (const Complex rate : solver.eigenvalues()) {
    if (rate.real() > 0 && rate.imag() >= 0 && std::abs(rate) <= fastest) modes.push_back({rate});
  }
  std::ranges::sort(modes, {}, [](Mode m) { return std::pair(!m.is_real(), m.rate.real()); });
  return modes;
}

// Least squares, with the value at entry matched all but exactly.
void fit_weights(Modes& modes, const Samples& samples, double start) {
  Index columns = 0;
  for (const Mode& mode : modes) columns += mode.is_real() ? 1 : 2;
  MatrixXd basis(samples.ages.size(), columns);
  VectorXd wanted(samples.ages.size());
  for (Index i = 0; i < basis.rows(); ++i) {
    const double importance = i == 0 ? 1e3 : samples.importance[i];
    wanted[i] = importance * (i == 0 ? start : samples.values[i]);
    Index column = 0;
    for (const Mode& mode : modes) {
      const Complex term = importance * std::exp(-mode.rate * samples.ages[i]);
      basis(i, column++) = term.real();
      if (!mode.is_real()) basis(i, column++) = -term.imag();
    }
  }
  const VectorXd weights = Eigen::HouseholderQR<MatrixXd>(basis).solve(wanted);
  Index column = 0;
  for (Mode& mode : modes) {
    mode.weight = weights[column++];
    if (!mode.is_real()) mode.weight.imag(weights[column++]);
  }
}

std::optional<Modes> fit_fading(const Curve& curve, double tolerance, double knee) {
  const double end = curve.age_at(tolerance / 1000);
  const Pencil pencil = pencil_of(curve, graded_ages(hankel_ages, knee, end));
  const Samples fitted(curve, graded_ages(fit_ages, knee, 2 * end));
  const Samples checked(
      curve, graded_ages(check_ages, std::min(knee, curve.half_life / 10) / 20, 4 * end));
  for (Index rank = 1; rank < most_modes; ++rank) {
    const double left_out = std::abs(pencil.strengths[rank] / pencil.strengths[0]);
    if (left_out > 10 * tolerance) continue;
    Modes modes = rates_of(pencil, rank, stiffest / std::min(knee, curve.half_life / 50));
    if (modes.empty()) continue;
    fit_weights(modes, fitted, curve.start - curve.plateau);
    if (checked.are_within(tolerance, modes)) return modes;
  }
  return {};
}

}  // namespace

double sum_at(const Modes& modes, double age) {
  double sum = 0;
  for (const Mode& mode : modes) sum += (mode.weight * std::exp(-mode.rate * age)).real();
  return sum;
}

std::optional<Modes> fit_modes(const Curve& curve, double tolerance) {
  if (!curve.jumps.empty()) return {};
  const double allowed = tolerance * curve.start;
  std::optional<Modes> modes;
  if (curve.start - curve.plateau <= allowed / 1000) modes.emplace();
  // Even ages suit a steep fall, and very fine ones a slope that is infinite at entry. Those come
  // last, because their modes are stiff.
  for (const double knee : {0.02, 2.0, 1e-5}) {
    if (!modes) modes = fit_fading(curve, allowed, knee * curve.half_life);
  }
  if (modes && curve.plateau > 0) modes->insert(modes->begin(), {0, curve.plateau});
  return modes;
}

}  // namespace episweep::memory
