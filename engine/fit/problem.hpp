// A study's [fit], checked and in numbers.
#pragma once

#include "engine/study/study.hpp"

namespace episweep::fitting {

struct Unknown {
  std::string name;
  Place place;
  double low = 0;  // either bound may be infinite
  double high = 0;
  double guess = 0;  // within the bounds

  /// A finite length in its own units.
  double extent() const;
};

/// One value for each unknown.
using Point = std::vector<double>;

struct Datum {
  std::size_t series = 0;
  std::size_t slot = 0;  // in a prediction: series × times + time
  double value = 0;
  Place cell;
};

struct Problem {
  Loss loss = Loss::squares;
  /// The free parameters, and then the size of a negative binomial.
  std::vector<Unknown> unknowns;
  std::size_t parameter_count = 0;
  /// Distinct and ascending: those of all rows from the first within the span to the last value.
  std::vector<double> times;
  std::vector<Datum> data;  // series by series, in order of time, without missing values

  std::vector<Diagnostic> warnings;
  std::vector<std::string> notes;  // sentences on how the data were read

  bool has_size() const { return loss == Loss::negative_binomial; }
  double time_of(const Datum& datum) const { return times[datum.slot % times.size()]; }
};

/// Throws InputError.
Problem problem_of(const Study& study);

}  // namespace episweep::fitting
