// What an inflow before the start has left in a compartment.
#pragma once

#include "engine/waning/formula.hpp"
#include "engine/waning/survival.hpp"
#include "kernels/memory/history.hpp"

namespace episweep {

/// The density by age at the start, were the law to take nobody: inflow(start - age) exp(-loss
/// age).
class Past {
 public:
  /// Nobody.
  Past() = default;

  /// Both are empty if the members add up without bound, or the inflow is not finite.
  static std::optional<Past> exponential(double inflow, double growth, double loss,
                                         const Survival& law);
  static std::optional<Past> of(const Formula& inflow, std::span<const double> arguments,
                                double start, double loss, const Survival& law);

  /// Changes the size of an exponential inflow, if that can be done without working it out anew.
  bool resize(double inflow);

  /// The members at the start.
  double built_up() const { return built_up_; }
  double loss() const { return loss_; }
  /// Older ones do not count.
  double oldest() const { return oldest_; }

  double operator()(double age) const;
  memory::Cell cell(double from, double width) const;
  /// The integral of the density times exp(-rate age).
  memory::Complex transform(memory::Complex rate) const;
  /// Those who have done exactly `done` stages of a chain.
  double in_stage(std::size_t done, double rate) const;

 private:
  static std::optional<Past> sampled(const memory::Sampler& density, double loss,
                                     const Survival& law,
                                     const std::function<std::vector<double>(double)>& corners_to);
  double weighted(const std::function<double(double)>& weight) const;

  double built_up_ = 0;
  double loss_ = 0;
  double oldest_ = 0;
  // The density is level × exp(-decay × age), unless it has been sampled.
  double level_ = 0;
  double decay_ = 1;
  double per_level_ = 0;  // built up
  std::shared_ptr<const memory::Piecewise> sampled_;
  std::vector<double> law_cuts_;
};

}  // namespace episweep
