#include "engine/model/language/measures.hpp"

#include <algorithm>
#include <array>

namespace episweep::planning {
namespace {

using Takes = Signature::Takes;
constexpr bool windowed = true;

constexpr auto signatures = std::to_array<Signature>({
    {"initial", Measure::initial, Takes::subject, "initial(I)"},
    {"final", Measure::final, Takes::subject, "final(I)"},
    {"at", Measure::at, Takes::subject_and_time, "at(I, 30)"},
    {"peak", Measure::peak, Takes::subject_and_rank, "peak(I)", windowed},
    {"peak_time", Measure::peak_time, Takes::subject_and_rank, "peak_time(I)", windowed},
    {"peak_count", Measure::peak_count, Takes::subject, "peak_count(I)", windowed},
    {"trough", Measure::trough, Takes::subject, "trough(I)", windowed},
    {"trough_time", Measure::trough_time, Takes::subject, "trough_time(I)", windowed},
    {"integral", Measure::integral, Takes::subject, "integral(I)", windowed},
    {"mean", Measure::mean, Takes::subject, "mean(I)", windowed},
    {"first_time", Measure::first_time, Takes::subject, "first_time(I > 100)", windowed},
    {"last_time", Measure::last_time, Takes::subject, "last_time(I > 100)", windowed},
    {"series", Measure::series, Takes::subject, "series(I)"},
    {"since_last", Measure::since_last, Takes::subject, "since_last(flow(S -> I))"},
    {"profile", Measure::profile, Takes::compartment, "profile(R)"},
    {"r0", Measure::r0, Takes::compartments, "r0(I, A)"},
    {"growth_rate", Measure::growth_rate, Takes::nothing, "growth_rate()"},
    {"equilibrium", Measure::equilibrium, Takes::subject_and_equilibrium,
     "equilibrium(I, endemic)"},
    {"stability", Measure::stability, Takes::equilibrium, "stability(endemic)"},
    {"eigenvalue", Measure::eigenvalue, Takes::equilibrium, "eigenvalue(endemic)"},
    {"period", Measure::period, Takes::equilibrium, "period(endemic)"},
    {"equilibrium_count", Measure::equilibrium_count, Takes::equilibrium,
     "equilibrium_count(endemic)"},
    {"reached", Measure::reached, Takes::nothing, "reached()"},
    {"settled", Measure::settled, Takes::subject, "settled(I)"},
    {"lyapunov", Measure::lyapunov, Takes::nothing, "lyapunov()"},
    {"orbit_period", Measure::orbit_period, Takes::nothing, "orbit_period()"},
});

}  // namespace

std::span<const Signature> measures() {
  return signatures;
}

const Signature* find_measure(std::string_view name) {
  const auto* const found = std::ranges::find(signatures, name, &Signature::name);
  return found == signatures.end() ? nullptr : found;
}

}  // namespace episweep::planning
