#include "engine/equilibria/disease_free.hpp"

#include <algorithm>
#include <cmath>

#include "engine/equilibria/start.hpp"
#include "kernels/expr/derivative.hpp"
#include "kernels/expr/magnitude.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

constexpr int most_rest_legs = 12;

enum Sign : std::size_t { is_still, is_viable, is_sound, pace };

// What a state without infection shows, in the order of `Sign`.
Exprs signs_of(const Dynamics& dynamics, const Indices& free_states) {
  const Exprs changes = dynamics.without(dynamics.is_carrier, dynamics.changes);
  const Exprs rounding = expr::magnitudes(changes);
  Expr still = 1;
  Expr alive = free_states.empty() ? 1 : 0;
  Expr sound = 1;
  for (const std::size_t i : free_states) {
    still = both(still, abs(changes[i]) <= 1e-14 * rounding[i]);
    alive = either(alive, dynamics.states[i]);
    if (dynamics.is_nonnegative[i]) sound = both(sound, dynamics.states[i] >= 0);
  }
  for (const std::size_t i : indices_of(dynamics.is_carrier)) alive = both(alive, !changes[i]);
  return {still, alive, sound, pace_of(dynamics, free_states)};
}

bool is_linear(const Exprs& changes, const Exprs& states) {
  expr::Dependence moves(states);
  return std::ranges::none_of(expr::jacobian(changes, states), std::ref(moves));
}

bool has_stayed_near(std::span<const double> root, const Legs& legs, std::size_t leg,
                     const Indices& states, std::span<const double> sizes) {
  double largest = 0;
  for (const std::size_t i : states) largest = std::max(largest, std::abs(root[i]));
  return std::ranges::all_of(states, [&](std::size_t i) {
    const double room = 1e-4 * (root[i] != 0 ? std::abs(root[i]) : std::min(sizes[i], largest));
    return legs.high[leg][i] - root[i] <= room && root[i] - legs.low[leg][i] <= room;
  });
}

// How widely it ranges at the end of a leg, as a share of the population.
double swing_of(const Legs& legs, std::size_t leg, const Indices& states,
                std::span<const double> sizes) {
  double swing = 0;
  for (const std::size_t i : states) {
    if (sizes[i] > 0) swing += (legs.high[leg][i] - legs.low[leg][i]) / sizes[i];
  }
  return swing;
}

}  // namespace

DiseaseFree::DiseaseFree(const Plan& plan, const Dynamics& dynamics, Given given)
    : start_(dynamics.model.disease_free.value_or(start_without(dynamics, dynamics.is_carrier))),
      start_at_(dynamics, start_),
      sizes_at_(dynamics, population_sizes(dynamics)) {
  if (dynamics.model.disease_free && given == Given::trust) return;
  Indices free_states = dynamics.active;
  std::erase_if(free_states, [&](std::size_t i) { return dynamics.is_carrier[i]; });
  signs_at_.emplace(dynamics, signs_of(dynamics, free_states));

  const Exprs changes = dynamics.without(dynamics.is_carrier, dynamics.changes);
  drifting_ = indices_of(dynamics.is_idle);
  std::erase_if(drifting_, [&](std::size_t i) { return changes[i].is(0); });
  if (std::ranges::all_of(free_states, [&](std::size_t i) { return changes[i].is(0); })) return;
  support_.emplace(dynamics, Indices());
  if (!is_linear(pick(changes, free_states), dynamics.states)) course_.emplace(plan, start_);
}

Rest DiseaseFree::operator()(const Matrix& inputs) const {
  Rest rest{start_at_(inputs), {}, std::vector<Status>(inputs.rows())};
  rest.sizes = sizes_at_(inputs, rest.states);
  if (!signs_at_) return rest;

  const Matrix signs = (*signs_at_)(inputs, rest.states);
  Indices moving;
  for (std::size_t point = 0; point < inputs.rows(); ++point) {
    if (!linalg::all_finite(rest.states[point])) {
      rest.status[point] = Status::not_finite;
    } else if (signs[point][is_sound] == 0) {
      rest.status[point] = Status::bad_start;
    } else if (signs[point][is_still] == 0) {
      moving.push_back(point);
    } else if (signs[point][is_viable] == 0) {
      rest.status[point] = Status::no_rest_state;
    }
    for (const std::size_t i : drifting_) rest.states[point][i] = NAN;
  }
  if (!moving.empty()) settle(inputs, moving, rest);
  return rest;
}

void DiseaseFree::settle(const Matrix& inputs, const Indices& moving, Rest& rest) const {
  const Setting setting = support_->setting(inputs.pick_rows(moving), rest.sizes.pick_rows(moving),
                                            rest.states.pick_rows(moving));
  Attempts attempts{linalg::first_indices(moving.size()), setting.anchor, {}};
  if (course_) {
    follow(setting, attempts);
  } else {
    support_->solve(setting, attempts);
  }
  for (std::size_t k = 0; k < moving.size(); ++k) {
    if (attempts.endings[k] == Ending::converged) {
      rest.states.set_row(moving[k], attempts.states[k]);
    } else {
      rest.status[moving[k]] = Status::no_rest_state;
    }
  }
  rest.sizes = sizes_at_(inputs, rest.states);
}

// Where there may be several roots, as with an Allee effect, only the trajectory tells which.
void DiseaseFree::follow(const Setting& setting, Attempts& attempts) const {
  const Matrix signs = (*signs_at_)(setting.inputs, setting.anchor);
  attempts.endings.assign(attempts.points.size(), Ending::lost);
  Indices pending = attempts.points;
  std::vector<double> swings(pending.size(), NAN);
  for (int leg = 0; leg < most_rest_legs && !pending.empty(); ++leg) {
    std::vector<double> spans;
    for (const std::size_t point : pending) {
      spans.push_back(64 * std::pow(5, leg) / (signs[point][pace] > 0 ? signs[point][pace] : 1));
    }
    const Legs legs = (*course_)(setting.inputs.pick_rows(pending), spans);
    Attempts polished{pending, legs.last, {}};
    support_->solve(setting, polished);

    pending.clear();
    for (std::size_t k = 0; k < polished.points.size(); ++k) {
      const std::size_t point = polished.points[k];
      if (legs.status[k] != Status::ok) continue;
      if (polished.endings[k] == Ending::converged &&
          has_stayed_near(polished.states[k], legs, k, support_->states(), setting.sizes[point])) {
        attempts.states.set_row(point, polished.states[k]);
        attempts.endings[point] = Ending::converged;
        continue;
      }
      const double swing = swing_of(legs, k, support_->states(), setting.sizes[point]);
      const bool is_cycling = leg > 1 && std::abs(swing - swings[point]) <= 0.01 * swing;
      if (!is_cycling) pending.push_back(point);
      swings[point] = swing;
    }
  }
}

}  // namespace episweep
