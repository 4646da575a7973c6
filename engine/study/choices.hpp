// The keys of a study that take one word out of a few, and those words.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "kernels/ode/method.hpp"

namespace episweep {

using ode::Method;
enum class MemoryForm { automatic, modal, renewal, transport };
enum class SampleMethod { sobol, lhs, random, saltelli };
enum class Interpolation { linear, hold };
enum class Loss { squares, poisson, negative_binomial };

/// The words for each choice, in the order of its enumerators.
constexpr std::array<std::string_view, 4> names_of(MemoryForm /*unused*/) {
  return {"auto", "modal", "renewal", "transport"};
}
constexpr std::array<std::string_view, 4> names_of(SampleMethod /*unused*/) {
  return {"sobol", "lhs", "random", "saltelli"};
}
constexpr std::array<std::string_view, 2> names_of(Interpolation /*unused*/) {
  return {"linear", "hold"};
}
constexpr std::array<std::string_view, 3> names_of(Loss /*unused*/) {
  return {"squares", "poisson", "negative_binomial"};
}

template <class Choice>
requires requires(Choice choice) {
  names_of(choice);
}
constexpr std::string_view name_of(Choice choice) {
  return names_of(choice).at(static_cast<std::size_t>(choice));
}

}  // namespace episweep
