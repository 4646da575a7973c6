// The laws of `after`, as survival curves.
#pragma once

#include <memory>

#include "engine/model/model.hpp"
#include "kernels/memory/modal_fit.hpp"

namespace episweep {

/// A curve in its own unit of time, shared by all the points that differ only in that unit.
struct Shape {
  memory::Curve curve;
  double gamma_shape = 0;  // if it is a gamma law, which then has rate 1
  /// Absent if the curve does not compress, or `stages` is not zero.
  std::optional<memory::Modes> modes;
  /// If not zero, the curve is exactly a chain of so many stages, each of rate 1.
  std::size_t stages = 0;
};

/// A law at one point.
struct Survival {
  std::shared_ptr<const Shape> shape;  // null if the arguments are out of range
  double speed = 1;                    // the shape's units of time in one of the model's

  /// The other members need this to hold.
  bool is_valid() const { return shape && shape->curve.fault == memory::Curve::Fault::none; }

  double operator()(double since) const { return shape->curve(since * speed); }
  /// P(0).
  double start() const { return shape->curve.start; }
  /// The integral of P; infinite if some stay for ever.
  double mean() const;
  /// The integral of P(s) exp(-rate s). It takes a few microseconds, and much less for
  /// `exponential`, `gamma` and `fixed`. Tails below 1e-18 are left out, but for those three.
  memory::Complex transform(memory::Complex rate) const;
};

/// A law whose arguments may change from point to point. Copies share a bounded cache of shapes,
/// and may be used by any thread.
class LawFamily {
 public:
  /// Modes are fitted to `fit_tolerance`, if there is one.
  LawFamily(const Model& model, const Law& law, std::optional<double> fit_tolerance = {});

  /// What the curve depends on, as expressions of the model's inputs.
  const Exprs& arguments() const;
  /// Given the values of `arguments()`. A new shape takes up to a few milliseconds.
  Survival at(std::span<const double> arguments) const;

  /// Why `at` is not valid for these arguments.
  std::string fault(std::span<const double> arguments) const;
  /// Whether all points have one shape, and differ at most in speed.
  bool has_one_shape() const;

 private:
  struct Shared;
  std::shared_ptr<Shared> shared_;
};

}  // namespace episweep
