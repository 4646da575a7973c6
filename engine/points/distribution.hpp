// The laws that a sampled parameter may follow.
#pragma once

#include <span>
#include <string_view>

namespace episweep {

struct Distribution {
  using Arguments = std::span<const double>;

  std::string_view name;
  std::string_view usage;
  std::string_view requirement;  // what `accepts` asks of finite arguments
  bool (*accepts)(Arguments);
  double (*quantile)(Arguments, double probability);
};

std::span<const Distribution> distributions();

}  // namespace episweep
