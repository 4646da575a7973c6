// The models of bench/studies, as a careful user would write them for a library. `T` is a number or
// a vector of them, and `first` and `second` are the swept parameters.
#pragma once

#include <array>
#include <cmath>
#include <cstdlib>
#include <numbers>

namespace episweep::bench {

template <class T>
struct Pest {
  static constexpr int size = 3;
  static constexpr double until = 1000;
  static constexpr std::array<double, size> start_state{498, 1, 1};
  T first, second;

  void operator()(const T* y, T* rate, double /*time*/) const {
    const T death = 0.008 + 0.022 / 500 * (y[0] + y[1] + y[2]);
    rate[0] =
        0.03 * (y[0] + y[1] + (1 - first) * y[2]) - y[0] * (0.0007 * y[1] + 0.0001 * y[2] + death);
    rate[1] = y[1] * (0.0007 * y[0] - death - second);
    rate[2] = y[2] * (0.0001 * y[0] - death);
  }
  static double answer(const double* y) { return 1 - (y[0] + y[1] + y[2]) / 500; }
};

template <class T>
struct Lorenz {
  static constexpr int size = 3;
  T first;

  void operator()(const T* y, T* rate) const {
    rate[0] = 10 * (y[1] - y[0]);
    rate[1] = y[0] * (first - y[2]) - y[1];
    rate[2] = y[0] * y[1] - 8.0 / 3 * y[2];
  }
};

struct Sir {
  static constexpr int size = 3;
  static constexpr double until = 365;
  static constexpr std::array<double, size> start_state{1 - 1e-4, 1e-4, 0};
  double first, second;

  void operator()(const double* y, double* rate, double /*time*/) const {
    rate[0] = -first * y[0] * y[1];
    rate[2] = second * y[1];
    rate[1] = -rate[0] - rate[2];
  }
  static double answer(const double* y) { return y[2]; }
};

struct Seasonal {
  static constexpr int size = 4;
  static constexpr double until = 1825;
  static constexpr std::array<double, size> start_state{1 - 1e-3, 0, 1e-3, 0};
  double first, second;

  void operator()(const double* y, double* rate, double time) const {
    constexpr double turnover = 4e-5;
    constexpr double loss = 1.0 / 365;
    const double beta = first * (1 + second * std::cos(2 * std::numbers::pi / 365 * time));
    const double infection = beta * y[0] * y[2];
    rate[0] = turnover - infection + loss * y[3] - turnover * y[0];
    rate[1] = infection - (0.25 + turnover) * y[1];
    rate[2] = 0.25 * y[1] - (0.2 + turnover) * y[2];
    rate[3] = 0.2 * y[2] - (loss + turnover) * y[3];
  }
  static double answer(const double* y) { return y[3]; }
};

/// With `ByColumns` the compiler can vectorise the contact sums; as usually written, it may not.
template <bool ByColumns>
struct Groups {
  static constexpr int group_count = 16;
  static constexpr int size = 4 * group_count;
  static constexpr double until = 365;
  static constexpr auto start_state = [] {
    std::array<double, size> start{};
    for (int a = 0; a < group_count; ++a) {
      start[a] = 0.0625 - 1e-5;
      start[2 * group_count + a] = 1e-5;
    }
    return start;
  }();
  static constexpr auto contact_columns = [] {
    std::array<std::array<double, group_count>, group_count> contacts{};
    for (int a = 0; a < group_count; ++a) {
      for (int b = 0; b < group_count; ++b) {
        const int whole = 20 - (a > b ? a - b : b - a) + (a + b) / 4;
        contacts[b][a] = whole;
      }
    }
    return contacts;
  }();
  double first, second;

  void operator()(const double* __restrict y, double* __restrict rate, double /*time*/) const {
    std::array<double, group_count> force{};
    for (int b = 0; ByColumns && b < group_count; ++b) {
#pragma GCC unroll 1
      for (int a = 0; a < group_count; ++a)
        force[a] += contact_columns[b][a] * y[2 * group_count + b];
    }
    for (int a = 0; a < group_count; ++a) {
      for (int b = 0; !ByColumns && b < group_count; ++b) {
        force[a] += contact_columns[a][b] * y[2 * group_count + b];  // it is symmetric
      }
      const double infection = first * y[a] * force[a];
      const double onset = 0.25 * y[group_count + a];
      const double recovery = second * y[2 * group_count + a];
      rate[a] = -infection;
      rate[group_count + a] = infection - onset;
      rate[2 * group_count + a] = onset - recovery;
      rate[3 * group_count + a] = recovery;
    }
  }
  static double answer(const double* y) {
    double total = 0;
    for (int a = 0; a < group_count; ++a) total += y[3 * group_count + a];
    return total;
  }
};

struct Stiff {
  static constexpr int size = 4;
  static constexpr double until = 400;
  static constexpr std::array<double, size> start_state{1 - 1e-4, 0, 1e-4, 0};
  double first, second;

  void operator()(const double* y, double* rate, double /*time*/) const {
    rate[0] = -first * y[0] * y[2];
    rate[1] = -rate[0] - second * y[1];
    rate[3] = 0.2 * y[2];
    rate[2] = second * y[1] - rate[3];
  }
  /// Column by column.
  std::array<double, 16> jacobian(const double* y) const {
    return {-first * y[2], first * y[2], 0,    0,   0, -second, second, 0,
            -first * y[0], first * y[0], -0.2, 0.2, 0, 0,       0,      0};
  }
  static double answer(const double* y) { return y[3]; }
};

}  // namespace episweep::bench
