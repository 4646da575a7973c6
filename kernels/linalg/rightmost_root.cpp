#include "kernels/linalg/rightmost_root.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace episweep::linalg {
namespace {

using std::numbers::pi;

constexpr int most_lines = 80;
constexpr int most_steps = 200'000;
constexpr std::size_t guesses_polished = 4;

double taxicab(Complex z) {
  return std::abs(z.real()) + std::abs(z.imag());
}

// Without the library's care for infinities, which costs several times the arithmetic.
Complex plain_product(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

Complex on_nearest_branch(Complex logarithm) {
  return {logarithm.real(), std::remainder(logarithm.imag(), 2 * pi)};
}

struct Line {
  long roots_to_the_right = 0;
  std::vector<Complex> guesses;  // at the roots near it
};

// Walks up a vertical line, in steps over which the logarithm is nearly straight, so that no turn
// of its phase goes uncounted. Where it is steepest, a root is near.
std::optional<Line> walk_line(const Characteristic& f, double real_part, double first_step) {
  Line line;
  Complex at(real_part, 0);
  Complex value = f.logarithm(at);
  Complex slope = 0;  // by height
  bool is_steepening = true;
  double phase = 0;
  double step = first_step;
  for (int count = 0; at.imag() < f.reach; ++count) {
    const Complex next = f.logarithm(at + Complex(0, step));
    const Complex surprise = on_nearest_branch(next - value - slope * step);
    const double bend = std::abs(surprise);
    if (!std::isfinite(bend) || count > most_steps) return {};
    if (bend > 0.6) {
      step /= 3;
      if (step < 1e-14 * (at.imag() + f.unit)) return {};
      continue;
    }
    const Complex next_slope = slope + surprise / step;
    const bool is_steeper = std::norm(next_slope) > std::norm(slope);
    if (is_steepening && !is_steeper) line.guesses.push_back(at - Complex(0, 1) / slope);
    is_steepening = is_steeper;
    slope = next_slope;
    phase += slope.imag() * step;
    at += Complex(0, step);
    value = next;
    step *= std::min(2.0, std::sqrt(0.2 / bend));
  }
  const double roots = f.degree / 2.0 - phase / pi;
  line.roots_to_the_right = std::lround(roots);
  if (roots < -0.5 || std::abs(roots - line.roots_to_the_right) > 0.35) return {};
  return line;
}

std::optional<Complex> polish(const Characteristic& f, Complex guess) {
  if (!(guess.real() > f.edge)) guess.real(f.edge + 0.1 * std::min(f.unit, std::abs(f.edge)));
  Complex before = guess + 1e-4 * f.unit;
  Complex value_before = f.logarithm(before);
  for (int iteration = 0; iteration < 60 && guess.real() > f.edge; ++iteration) {
    const Complex value = f.logarithm(guess);
    if (value.real() == -INFINITY) return guess;
    const Complex step = (before - guess) / (1.0 - std::exp(value_before - value));
    if (!std::isfinite(taxicab(step))) break;
    const double scale = taxicab(guess) + f.unit;
    if (taxicab(step) < 1e-11 * scale) {
      if (taxicab(before - guess) < 2e-8 * scale) return guess + step;
      // A tiny step after a long one may only mean that the function was huge over there.
      before = guess + 1e-8 * scale;
      value_before = f.logarithm(before);
      continue;
    }
    before = guess;
    value_before = value;
    guess += step;
  }
  return {};
}

void improve(std::optional<Complex>& best, const Characteristic& f, double line,
             std::vector<Complex> guesses) {
  std::ranges::sort(guesses, std::greater(), [](Complex z) { return z.real(); });
  guesses.resize(std::min(guesses.size(), guesses_polished));
  for (const Complex guess : guesses) {
    // A guess is good to about its distance from the line that it was made on.
    const double doubt = std::abs(line - guess.real());
    if (best && (std::abs(guess - *best) < doubt || guess.real() + 0.8 * doubt < best->real()))
      continue;
    const std::optional<Complex> root = polish(f, guess);
    if (root && (!best || root->real() > best->real())) best = root;
  }
}

}  // namespace

RootSearch rightmost_root(const Characteristic& function) {
  const double unit = function.unit;
  std::optional<Complex> best;
  double occupied = function.edge;  // roots lie to the right of this, unless it is the edge
  double clear = INFINITY;          // none lie to the right of this
  double real_part = 0.0123 * unit;
  for (int count = 0; count < most_lines; ++count) {
    const double room = std::min(unit, real_part - function.edge);
    const std::optional<Line> line = walk_line(function, real_part, 0.1 * room);
    if (!line) return {};
    (line->roots_to_the_right > 0 ? occupied : clear) = real_part;
    improve(best, function, real_part, line->guesses);

    // A rival within this margin is close enough to the line to be polished too.
    const double beside_best =
        best ? best->real() + 0.02 * std::abs(best->real()) + 1e-7 * unit : -INFINITY;
    if (clear <= beside_best + 1e-9 * unit) return {true, best};
    // The secant method is too slow for a root of high multiplicity, but the lines close in on it.
    if (occupied > function.edge && clear - occupied < 1e-9 * unit && !line->guesses.empty()) {
      const auto distance = [&](Complex guess) { return std::abs(guess.real() - clear); };
      const double height = std::ranges::min(line->guesses, {}, distance).imag();
      return {true, Complex(clear, std::abs(height) < 1e-5 * unit ? 0 : height)};
    }
    if (beside_best > occupied + 1e-9 * unit) {
      real_part = beside_best;
    } else if (std::isinf(clear)) {
      real_part = occupied + std::max(std::abs(occupied), unit);
    } else if (occupied > function.edge) {
      real_part = (occupied + clear) / 2;
    } else if (clear - function.edge > 1e-3 * (std::abs(function.edge) + 1e-3 * unit)) {
      real_part = std::max(clear - std::max(std::abs(clear), unit),
                           function.edge + 0.1 * (clear - function.edge));
    } else {
      return {true, std::nullopt};
    }
  }
  return {};
}

Complex log_determinant(std::span<Complex> matrix, std::size_t size) {
  const auto at = [&](std::size_t i, std::size_t j) -> Complex& { return matrix[i * size + j]; };
  Complex product = 1;
  double log_scale = 0;
  for (std::size_t k = 0; k < size; ++k) {
    std::size_t best = k;
    for (std::size_t i = k + 1; i < size; ++i) {
      if (taxicab(at(i, k)) > taxicab(at(best, k))) best = i;
    }
    if (best != k) {
      std::swap_ranges(&at(k, k), &at(k, 0) + size, &at(best, k));
      product = -product;
    }
    if (at(k, k) == 0.0) return -INFINITY;
    product = plain_product(product, at(k, k));
    if (const double scale = taxicab(product); scale < 1e-50 || scale > 1e50) {
      product /= scale;
      log_scale += std::log(scale);
    }
    const Complex reciprocal = std::conj(at(k, k)) / std::norm(at(k, k));
    for (std::size_t i = k + 1; i < size; ++i) {
      if (at(i, k) == 0.0) continue;
      const Complex multiplier = plain_product(at(i, k), reciprocal);
      for (std::size_t j = k + 1; j < size; ++j) at(i, j) -= plain_product(multiplier, at(k, j));
    }
  }
  return {log_scale + std::log(std::norm(product)) / 2, std::arg(product)};
}

}  // namespace episweep::linalg
