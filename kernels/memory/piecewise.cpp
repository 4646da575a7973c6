#include "kernels/memory/piecewise.hpp"

#include <algorithm>
#include <cmath>

namespace episweep::memory {
namespace {

constexpr double accuracy = 1e-12;
constexpr double narrowest = 1e-13;  // of a piece, relative to its position
constexpr std::size_t most_pieces = 200'000;

struct Trial {
  Legendre polynomial;
  double last_value = 0;
  bool is_finite = false;
  bool matches = false;
};

// The two ends are sampled as well, or a jump beyond the outermost Gauss points would be missed.
Trial try_piece(const Sampler& function, double from, double to, double noise) {
  constexpr std::size_t n = Legendre::term_count;
  std::array<double, n + 2> x{};
  std::array<double, n + 2> y{};
  for (std::size_t i = 0; i < n; ++i) {
    x[i] = from + (to - from) * (1 + Legendre::points()[i].x) / 2;
  }
  x[n] = from + 1e-15 * to;
  x[n + 1] = to - 1e-15 * to;
  function(x, y);

  double largest = 0;
  for (const double value : y) {
    if (!std::isfinite(value)) return {};
    largest = std::max(largest, std::abs(value));
  }
  // A steep function is only as exact as its argument.
  const double blur = std::min(1e-15 * to / (to - from), 1e-8) * largest;
  const double allowed = accuracy * largest + noise + blur;
  const Legendre polynomial{std::span(y).first<n>(), allowed / 4};
  const double miss = std::abs(polynomial(-1) - y[n]) + std::abs(polynomial(1) - y[n + 1]);
  return {polynomial, y[n + 1], true, polynomial.size() < n && miss <= 16 * allowed};
}

}  // namespace

std::optional<Piecewise> Piecewise::of(const Sampler& function, std::span<const double> cuts,
                                       double noise) {
  Piecewise result;
  double from = cuts.front();
  std::vector<double> ends(cuts.rbegin(), cuts.rend() - 1);
  while (!ends.empty()) {
    const double to = ends.back();
    if (to > from) {
      const Trial trial = try_piece(function, from, to, noise);
      if (!trial.is_finite || result.pieces_.size() > most_pieces) return {};
      if (!trial.matches && to - from > narrowest * std::max(to, cuts[1])) {
        ends.push_back((from + to) / 2);
        continue;
      }
      result.pieces_.push_back(
          {from, to, trial.matches ? trial.polynomial : Legendre(trial.last_value)});
      from = to;
    }
    ends.pop_back();
  }
  return result;
}

std::span<const Piecewise::Piece> Piecewise::pieces_from(double x) const {
  return {std::ranges::upper_bound(pieces_, x, {}, &Piece::to), pieces_.end()};
}

double Piecewise::operator()(double x) const {
  const auto rest = pieces_from(x);
  return rest.empty() || x < rest[0].from ? 0 : rest[0].polynomial(rest[0].local(x));
}

double Piecewise::slope(double x) const {
  const auto rest = pieces_from(x);
  if (rest.empty() || x < rest[0].from) return 0;
  return rest[0].polynomial.slope(rest[0].local(x)) * 2 / (rest[0].to - rest[0].from);
}

Moments Piecewise::moments(double from, double width) const {
  static const std::array<GaussPoint, 3> short_rule{
      {{-std::sqrt(0.6), 5.0 / 9}, {0, 8.0 / 9}, {std::sqrt(0.6), 5.0 / 9}}};
  Moments sum{};
  for (const Piece& piece : pieces_from(from)) {
    const double low = std::max(0.0, (piece.from - from) / width);
    const double high = std::min(1.0, (piece.to - from) / width);
    if (low >= 1) break;
    const bool is_plain = piece.polynomial.size() <= 4 || 128 * width < piece.to - piece.from;
    for (const GaussPoint point :
         is_plain ? std::span<const GaussPoint>(short_rule) : Legendre::points()) {
      const double u = low + (high - low) * (1 + point.x) / 2;
      const double x = std::clamp(piece.local(from + u * width), -1.0, 1.0);
      const double share = point.weight * (high - low) / 2 * piece.polynomial(x);
      sum = {sum[0] + share, sum[1] + share * u, sum[2] + share * u * u};
    }
  }
  return sum;
}

Transform Piecewise::transform(Complex rate) const {
  Transform sum;
  for (const Piece& piece : pieces_) {
    if (rate.real() * piece.from > 700) break;
    const double half = (piece.to - piece.from) / 2;
    const Transform local = piece.polynomial.transform(rate * half);
    const Complex factor = half * std::exp(-rate * (rate.real() > 0 ? piece.from : piece.to));
    sum.value += factor * local.value;
    sum.slope += factor * (half * local.slope - (piece.from + half) * local.value);
  }
  return sum;
}

}  // namespace episweep::memory
