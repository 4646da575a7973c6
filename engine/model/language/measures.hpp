// How the functions of `[outputs]` are called.
#pragma once

#include <span>
#include <string_view>

#include "engine/model/quantity.hpp"

namespace episweep::planning {

struct Signature {
  enum class Takes {
    nothing,
    subject,
    subject_and_time,
    subject_and_rank,  // which may be left out
    subject_and_equilibrium,
    equilibrium,
    compartment,
    compartments,  // any number
  };

  std::string_view name;
  Measure measure;
  Takes takes;
  std::string_view usage;
  bool has_window = false;

  bool names_equilibrium(std::size_t slot) const {
    return takes == Takes::equilibrium || (takes == Takes::subject_and_equilibrium && slot == 1);
  }
};

std::span<const Signature> measures();
/// Null if there is none.
const Signature* find_measure(std::string_view name);

inline bool has_time_axis(Measure measure) {
  return measure == Measure::series || measure == Measure::since_last ||
         measure == Measure::profile;
}

}  // namespace episweep::planning
