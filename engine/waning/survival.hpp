// The law of an `after` at one point.
#pragma once

#include <memory>

#include "kernels/memory/modal_fit.hpp"

namespace episweep {

/// A curve in its own unit of time, shared by all the points that differ only in that unit.
struct Shape {
  memory::Curve curve;
  /// The transform is finite at rates whose real part is above this.
  double abscissa = 0;
  /// If not zero, it is a gamma law of this shape, with rate 1.
  double gamma_shape = 0;
  /// If not zero, it is exactly a chain of so many stages, each of rate 1, and has no modes.
  std::size_t stages = 0;
  /// Absent if none were asked for, or the curve does not compress.
  std::optional<memory::Modes> modes;
  /// Whether the modes are close enough to give the transform.
  bool has_fine_modes = false;
};

struct Survival {
  std::shared_ptr<const Shape> shape;  // null if the law's arguments are out of range
  double unit = 1;                     // the shape's unit of time, in the model's

  /// The other members need this to hold.
  bool is_valid() const { return shape && shape->curve.fault == memory::Curve::Fault::none; }

  const memory::Curve& curve() const { return shape->curve; }
  double operator()(double since) const { return curve()(since / unit); }
  /// P(0).
  double start() const { return curve().start; }
  double abscissa() const { return shape->abscissa / unit; }
  /// The integral of P(s) exp(-rate s), and its derivative. But for the gamma laws, the tail
  /// below 1e-16 is left out, which matters only at rates well below zero.
  memory::Transform transform(memory::Complex rate) const;
};

}  // namespace episweep
