#include "engine/equilibria/newton.hpp"

#include <cmath>

#include "kernels/linalg/lane_solve.hpp"

namespace episweep {
namespace {

// An empty group's size is zero, but its states still need a scale.
double positive_size(double size) {
  return size > 0 ? size : 1;
}

}  // namespace

Newton::Newton(const Dynamics& dynamics, const Indices& states) : states_(states) {
  const NewtonStep step(dynamics, states);
  augmented_rows_ = layout_.rows(step.augmented);
  input_rows_ = layout_.rows(dynamics.inputs);
  state_rows_ = layout_.rows(pick(dynamics.states, states));
  size_rows_ = layout_.rows(step.sizes);
  shunned_rows_ = layout_.rows(step.shunned);
  iteration_row_ = layout_.row(step.iteration);
  damping_row_ = layout_.row(step.damping);
  closest_row_ = layout_.row(step.closest);
  ending_row_ = layout_.row(step.ending);
  linearise_ = dynamics.compile(step.linearise, layout_);
  advance_ = lanes::Kernel(step.advance, layout_);
}

void Newton::operator()(const Setting& setting, Attempts& attempts) const {
  const std::size_t count = attempts.points.size();
  attempts.endings.assign(count, Ending::converged);
  if (states_.empty()) return;
  lanes::Frame frame(layout_, std::min<std::size_t>(count, states_.size() > 16 ? 8 : 32));

  // Rounding must not put anyone in an empty group, whose prevalence would then be arbitrary.
  const auto keep_empty = [&, n = states_.size()](std::size_t point, std::size_t lane) {
    for (const linalg::Relation& total : setting.totals[point]) {
      if (setting.sizes[point][states_[total.row]] > 0) continue;
      frame.at(augmented_rows_[total.row * (n + 1) + n], lane) = 0;
    }
  };

  // The attempt on each lane; `count` or more once there is none left for it.
  Indices running = linalg::first_indices(frame.lane_count());
  std::size_t next = running.size();
  for (const std::size_t lane : running) load(setting, attempts, lane, frame, lane);
  while (!running.empty()) {
    const lanes::Packs packs = frame.packs(running.size());
    linearise_(packs);
    for (std::size_t lane = 0; lane < running.size(); ++lane) {
      if (running[lane] < count)
        impose_totals(setting, attempts.points[running[lane]], frame, lane);
    }
    linalg::solve_on_lanes(packs, augmented_rows_.front(), states_.size());
    for (std::size_t lane = 0; lane < running.size(); ++lane) {
      if (running[lane] < count) keep_empty(attempts.points[running[lane]], lane);
    }
    advance_(packs);

    for (std::size_t lane = 0; lane < running.size(); ++lane) {
      const auto ending = static_cast<Ending>(frame.at(ending_row_, lane));
      if (ending == Ending::none || running[lane] >= count) continue;
      attempts.endings[running[lane]] = ending;
      for (std::size_t i = 0; i < states_.size(); ++i) {
        attempts.states[running[lane]][states_[i]] = frame.at(state_rows_[i], lane);
      }
      running[lane] = next++;
      load(setting, attempts, running[lane], frame, lane);
    }
    while (!running.empty() && running.back() >= count) running.pop_back();
  }
}

void Newton::load(const Setting& setting, const Attempts& attempts, std::size_t attempt,
                  lanes::Frame& frame, std::size_t lane) const {
  if (attempt >= attempts.points.size()) return;
  const std::size_t point = attempts.points[attempt];
  for (std::size_t j = 0; j < input_rows_.size(); ++j) {
    frame.at(input_rows_[j], lane) = setting.inputs[point][j];
  }
  for (std::size_t i = 0; i < states_.size(); ++i) {
    frame.at(state_rows_[i], lane) = attempts.states[attempt][states_[i]];
    frame.at(shunned_rows_[i], lane) =
        attempts.shunned.rows() > 0 ? attempts.shunned[attempt][states_[i]] : NAN;
    frame.at(size_rows_[i], lane) = positive_size(setting.sizes[point][states_[i]]);
  }
  frame.at(iteration_row_, lane) = 0;
  frame.at(damping_row_, lane) = !attempts.is_damped.empty() && attempts.is_damped[attempt] ? 1 : 0;
  frame.at(closest_row_, lane) = INFINITY;
}

// A total makes one equation follow from the others, and takes its place.
void Newton::impose_totals(const Setting& setting, std::size_t point, lanes::Frame& frame,
                           std::size_t lane) const {
  const std::size_t n = states_.size();
  for (const auto& [row, weights] : setting.totals[point]) {
    // Negative, like the diagonal at an attractor.
    const double scale = -1 / positive_size(setting.sizes[point][states_[row]]);
    double shortfall = 0;
    double magnitude = 0;
    for (std::size_t j = 0; j < n; ++j) {
      const double value = frame.at(state_rows_[j], lane);
      shortfall += weights[j] * (setting.anchor[point][states_[j]] - value);
      magnitude += std::abs(weights[j] * value);
      frame.at(augmented_rows_[row * (n + 1) + j], lane) = weights[j] * scale;
    }
    frame.at(augmented_rows_[row * (n + 1) + n], lane) =
        std::abs(shortfall) <= 1e-15 * magnitude ? 0 : shortfall * scale;
  }
}

}  // namespace episweep
