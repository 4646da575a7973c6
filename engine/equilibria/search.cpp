#include "engine/equilibria/search.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/equilibria/start.hpp"
#include "engine/points/hash.hpp"

namespace episweep {
namespace {

struct Guess {
  double prevalence;
  double population;  // as a share of that without infection
  double disorder;    // how much of the uninfected is dealt out at random
  /// Damped attempts find the roots that attract, and plain ones the saddles between those.
  bool is_damped;
};

constexpr std::array first_guesses{Guess{1e-4, 1, 0.01, false}, Guess{0.1, 1, 0.3, false},
                                   Guess{1e-4, 1, 0.01, true}, Guess{0.6, 1, 0.5, true},
                                   Guess{0.5, 0.1, 0.9, true}};
constexpr std::size_t guess_count = first_guesses.size() + 24;
// Isolated roots are never this many.
constexpr std::size_t continuum = 12;

double uniform(std::size_t start, std::size_t index) {
  return std::ldexp(random_bits(start + 1000, index), -64);
}

Guess guess_for(std::size_t start) {
  if (start < first_guesses.size()) return first_guesses[start];
  constexpr std::array prevalences{1e-6, 1e-3, 0.01, 0.1, 0.4, 0.95};
  constexpr std::array populations{1.0, 0.5, 0.02, 5.0};
  const std::size_t k = start - first_guesses.size();
  return {prevalences[k % prevalences.size()],
          populations[k / prevalences.size()] * (0.5 + 0.5 * uniform(0, start)), uniform(1, start),
          (k + k / prevalences.size()) % 2 == 0};
}

// What falls does so geometrically beyond the end, and so stays positive.
double along_the_way(double from, double to, double part) {
  const bool falls_on = part > 1 && 0 <= to && to < from;
  return falls_on ? from * std::pow(to / from, part) : from + part * (to - from);
}

Exprs anchor_of(const Dynamics& dynamics, const Flags& absent) {
  const Model& model = dynamics.model;
  const bool has_initial =
      std::ranges::any_of(model.states, [](const State& state) { return !state.initial.is(0); });
  return has_initial || !model.disease_free ? start_without(dynamics, absent) : *model.disease_free;
}

}  // namespace

double Roots::count(std::size_t point) const {
  return by_point[point].size() < continuum ? by_point[point].size() : INFINITY;
}

RootFinder::RootFinder(const Dynamics& dynamics, const Indices& positive, bool needs_all)
    : support_(dynamics, positive),
      needs_all_(needs_all),
      anchor_at_(dynamics, anchor_of(dynamics, support_.absent())),
      rest_shares_(guess_count, dynamics.states.size()),
      size_shares_(rest_shares_) {
  for (std::size_t start = 0; start < guess_count; ++start) {
    const Guess guess = guess_for(start);
    const double healthy = guess.population * (positive.empty() ? 1 : 1 - guess.prevalence);
    for (const Indices& population : dynamics.populations) {
      const auto carriers =
          std::ranges::count_if(population, [&](std::size_t i) { return dynamics.is_carrier[i]; });
      for (const std::size_t i : population) {
        const double chance = uniform(start + 2, i);
        if (!dynamics.is_nonnegative[i]) {
          rest_shares_[start][i] = 1 - guess.disorder;
          size_shares_[start][i] = std::sinh(8 * guess.disorder * (chance - 0.5));
        } else if (dynamics.is_carrier[i]) {
          const double weight =
              start < first_guesses.size() ? 0.5 + chance : 3 * std::pow(chance, 3);
          size_shares_[start][i] = guess.population * guess.prevalence * weight / carriers;
        } else {
          rest_shares_[start][i] = healthy * (1 - guess.disorder);
          size_shares_[start][i] =
              healthy * guess.disorder * (0.1 + 1.8 * chance) / (population.size() - carriers);
        }
      }
    }
  }
}

Roots RootFinder::operator()(const Matrix& inputs, const Rest& rest) const {
  Roots roots{support_.setting(inputs, rest.sizes, anchor_at_(inputs)),
              {},
              std::vector<Indices>(inputs.rows()),
              std::vector<Status>(inputs.rows())};
  const bool is_free = support_.positive().empty();
  Indices points;
  for (std::size_t point = 0; point < inputs.rows(); ++point) {
    const bool is_known = is_free && rest.status[point] == Status::ok;
    if (is_known) record(point, rest.states[point], roots);
    if (!is_known || needs_all_) points.push_back(point);
  }
  const Indices unclear = try_starts(points, 0, first_guesses.size(), rest, roots);
  try_starts(is_free ? points : unclear, first_guesses.size(), guess_count, rest, roots);
  if (!is_free) look_for_partners(points, rest, roots);

  const auto infection = [&](std::size_t root) {
    double total = 0;
    for (const std::size_t i : support_.positive()) total += roots.states[root][i];
    return total;
  };
  for (std::size_t point = 0; point < inputs.rows(); ++point) {
    Indices& own = roots.by_point[point];
    if (!own.empty()) roots.status[point] = Status::ok;
    if (own.size() > 1) std::ranges::stable_sort(own, std::greater(), infection);
  }
  return roots;
}

Indices RootFinder::try_starts(const Indices& points, std::size_t first, std::size_t last,
                               const Rest& rest, Roots& roots) const {
  const std::size_t each = last - first;
  Attempts attempts{
      Indices(points.size() * each), Matrix(points.size() * each, rest.states.columns(), NAN), {}};
  for (std::size_t k = 0; k < attempts.points.size(); ++k) {
    const std::size_t point = attempts.points[k] = points[k / each];
    const std::size_t start = first + k % each;
    attempts.is_damped.push_back(guess_for(start).is_damped);
    for (const std::size_t i : support_.states()) {
      attempts.states[k][i] = rest.states[point][i] * rest_shares_[start][i] +
                              rest.sizes[point][i] * size_shares_[start][i];
    }
  }
  support_.solve(roots.setting, attempts);

  Indices unclear;
  for (std::size_t k = 0; k < attempts.points.size(); k += each) {
    const std::size_t point = attempts.points[k];
    const std::span endings(&attempts.endings[k], each);
    for (std::size_t j = 0; j < each; ++j) {
      if (endings[j] == Ending::converged) record(point, attempts.states[k + j], roots);
      if (endings[j] == Ending::stalled) roots.status[point] = Status::undecided;
    }
    // A plain attempt often fails where there is a root, so only the damped ones must agree.
    const std::size_t found = roots.by_point[point].size();
    const Ending usual = found == 0 ? Ending::left : Ending::converged;
    bool is_clear = found <= 1;
    for (std::size_t j = 0; j < each; ++j)
      is_clear &= endings[j] == usual || !attempts.is_damped[k + j];
    if (!is_clear) unclear.push_back(point);
  }
  return unclear;
}

// Roots are born in pairs, so the other one is likely on the way from the disease-free state, or
// further on. The known root repels these attempts.
void RootFinder::look_for_partners(const Indices& points, const Rest& rest, Roots& roots) const {
  Attempts attempts;
  std::vector<double> start(rest.states.columns(), NAN);
  for (const std::size_t point : points) {
    if (roots.count(point) != 1) continue;
    const std::span root = roots.states[roots.by_point[point].front()];
    for (const double part : {0.05, 0.5, 1.1, 1.4, 2.5}) {
      for (const std::size_t i : support_.states()) {
        start[i] = along_the_way(rest.states[point][i], root[i], part);
      }
      attempts.add(point, start);
      attempts.shunned.append_row(root);
    }
  }
  support_.solve(roots.setting, attempts);
  for (std::size_t k = 0; k < attempts.points.size(); ++k) {
    if (attempts.endings[k] == Ending::converged)
      record(attempts.points[k], attempts.states[k], roots);
  }
}

void RootFinder::record(std::size_t point, std::span<const double> state, Roots& roots) const {
  const auto is_same = [&](std::size_t root) {
    return std::ranges::all_of(support_.states(), [&](std::size_t i) {
      return std::abs(roots.states[root][i] - state[i]) <=
             2e-6 * std::abs(state[i]) + 1e-11 * roots.setting.sizes[point][i];
    });
  };
  if (std::ranges::any_of(roots.by_point[point], is_same)) return;
  roots.by_point[point].push_back(roots.states.rows());
  roots.states.append_row(state);
}

}  // namespace episweep
