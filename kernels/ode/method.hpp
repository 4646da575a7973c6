#pragma once

#include <array>
#include <string_view>

namespace episweep::ode {

enum class Method { automatic, tsit5, vern7, rk4, euler, abm, rosenbrock };

/// In the order of the enumerators.
constexpr std::array<std::string_view, 7> names_of(Method /*unused*/) {
  return {"auto", "tsit5", "vern7", "rk4", "euler", "abm", "rosenbrock"};
}

constexpr bool is_adaptive(Method method) {
  return method != Method::rk4 && method != Method::euler && method != Method::abm;
}

}  // namespace episweep::ode
