// Evenly spaced values, rising or falling, whose ends are exact.
#pragma once

#include <vector>

namespace episweep {

std::vector<double> evenly_spaced(double from, double to, std::size_t count);
/// For ends of one sign.
std::vector<double> log_spaced(double from, double to, std::size_t count);

/// How many values `stepped` gives. Not an integer type, as it may be absurdly large.
double stepped_count(double from, double to, double step);
/// `to` is included if a step lands on it, within rounding.
std::vector<double> stepped(double from, double to, double step);

}  // namespace episweep
