// The laws of `after`, as survival curves.
#pragma once

#include "engine/model/model.hpp"
#include "engine/waning/survival.hpp"

namespace episweep {

/// With modes fitted to this, a transform mostly takes a tenth of a microsecond instead of one.
inline constexpr double fine_fit = 1e-9;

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

 private:
  struct Shared;
  std::shared_ptr<Shared> shared_;
};

bool is_same_law(const Law& a, const Law& b);

/// What a named law asks of its arguments, as a phrase.
std::string_view range_of(Law::Kind kind);

}  // namespace episweep
