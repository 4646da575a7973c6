#pragma once

#include <string>
#include <vector>

namespace episweep {

/// One dimension of a result. It has either values or labels.
struct Axis {
  std::string name;
  std::vector<double> values;
  std::vector<std::string> labels;
  bool is_logarithmic = false;
  std::string units;

  std::size_t size() const { return labels.empty() ? values.size() : labels.size(); }
};

}  // namespace episweep
