// What an expert would write for one model and one processor: the model, the method and the number
// of states are known to the compiler, and several vectors are in flight to hide latency.
#include <immintrin.h>

#include <cstdint>

#include "bench/peers/models.hpp"
#include "bench/peers/peers.hpp"

namespace episweep::bench {
namespace {

#ifdef __AVX512F__
constexpr int vector_width = 8;
#else
constexpr int vector_width = 4;
#endif
using Vector [[gnu::vector_size(8 * vector_width)]] = double;
using Bits [[gnu::vector_size(8 * vector_width)]] = std::uint64_t;
using Triple = std::array<Vector, 3>;

Vector larger(Vector a, Vector b) {
  return a > b ? a : b;
}
Vector smaller(Vector a, Vector b) {
  return a < b ? a : b;
}

// Tsitouras's pair: the stages' rows, the weights, and those of the error.
constexpr double tsit5_weights[7][7] = {
    {0.161},
    {-0.008480655492356989, 0.335480655492357},
    {2.8971530571054935, -6.359448489975075, 4.3622954328695815},
    {5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525},
    {5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401,
     -0.028269050394068383},
    {0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081,
     2.324710524099774},
    {-0.001780011052225777, -0.0008164344596567469, 0.007880878010261995, -0.1447110071732629,
     0.5823571654525552, -0.45808210592918697, 1.0 / 66}};

struct PestLanes {
  static constexpr double least_step = 1e-9;

  Pest<Vector> model;
  Triple y;
  Triple y_new;
  std::array<Triple, 7> k;
  Vector left;  // of the span
  Vector h;
  Vector earlier;
  std::array<std::size_t, vector_width> point;

  template <int Row>
  Vector sum(int i) const {
    Vector total = tsit5_weights[Row][0] * k[0][i];
    for (int j = 1; j <= Row; ++j) total += tsit5_weights[Row][j] * k[j][i];
    return total;
  }

  template <int Row>
  void stage() {
    const Triple state{y[0] + h * sum<Row>(0), y[1] + h * sum<Row>(1), y[2] + h * sum<Row>(2)};
    model(state.data(), k[Row + 1].data(), 0);
    if (Row == 5) y_new = state;
  }

  // The controller works on the error's bits, which are nearly its logarithm.
  void judge(Tolerances tolerances) {
    Vector error{};
    for (int i = 0; i < 3; ++i) {
      const Vector ratio =
          sum<6>(i) / (tolerances.absolute + tolerances.relative * larger(y[i], y_new[i]));
      error += ratio * ratio;
    }
    error *= h * h;
    const Vector level = Vector(Bits(error) >> 12 | Bits(Vector{} + 1)) * 4096 - 5119;
    const Vector power = 0.02 * earlier - 0.085 * level + (5119 - 0.152);
    const Vector factor =
        Vector(Bits(smaller(larger(power, Vector{} + 5116.5), Vector{} + 5122)) << 12);
    earlier = smaller(larger(level, Vector{} - 26), Vector{});
    const auto is_accepted = error <= 1;
    for (int i = 0; i < 3; ++i) {
      y[i] = is_accepted ? y_new[i] : y[i];
      k[0][i] = is_accepted ? k[6][i] : k[0][i];
    }
    left = is_accepted ? left - h : left;
    h = smaller(h * factor, left);
  }

  void take(int lane, std::size_t index, Point values) {
    std::array<double, 3> rate{};
    Pest<double>{values.first, values.second}(Pest<double>::start_state.data(), rate.data(), 0);
    for (int i = 0; i < 3; ++i) {
      y[i][lane] = Pest<double>::start_state[i];
      k[0][i][lane] = rate[i];
    }
    model.first[lane] = values.first;
    model.second[lane] = values.second;
    left[lane] = Pest<double>::until;
    h[lane] = 0.5;
    earlier[lane] = -8;
    point[lane] = index;
  }

  // Those whose step has shrunk to nothing: at the end, or after blowing up at a loose tolerance.
  unsigned finished_lanes() const {
#ifdef __AVX512F__
    return _mm512_cmp_pd_mask(h, Vector{} + least_step, _CMP_LE_OQ);
#else
    return _mm256_movemask_pd(Vector(h <= least_step));
#endif
  }
};

template <int... Rows>
void pest_stages(std::array<PestLanes, 16>& block) {
  const auto each = [&](auto member) {
    for (PestLanes& lanes : block) (lanes.*member())();
  };
  (each([] { return &PestLanes::stage<Rows>; }), ...);
}

}  // namespace

[[gnu::flatten]] Answers pest_by_hand(const std::vector<Point>& points, Tolerances tolerances) {
  Answers answers(points.size());
  std::array<PestLanes, 16> block{};
  std::size_t next = 0;
  // Past the last point, lanes solve the first ones again.
  const auto refill = [&](PestLanes& lanes, int lane) {
    lanes.take(lane, next, points[next % points.size()]);
    ++next;
  };
  for (PestLanes& lanes : block) {
    for (int lane = 0; lane < vector_width; ++lane) refill(lanes, lane);
  }
  for (std::size_t done = 0; done < points.size();) {
    pest_stages<0, 1, 2, 3, 4, 5>(block);
    for (PestLanes& lanes : block) lanes.judge(tolerances);
    for (PestLanes& lanes : block) {
      for (unsigned bits = lanes.finished_lanes(); bits != 0; bits &= bits - 1) {
        const int lane = __builtin_ctz(bits);
        const std::array end{lanes.y[0][lane], lanes.y[1][lane], lanes.y[2][lane]};
        if (lanes.point[lane] < points.size()) {
          const bool is_solved = lanes.left[lane] <= PestLanes::least_step;
          answers[lanes.point[lane]] = is_solved ? Pest<double>::answer(end.data()) : NAN;
          ++done;
        }
        refill(lanes, lane);
      }
    }
  }
  return answers;
}

[[gnu::flatten]] Answers lorenz_by_hand(const std::vector<Point>& points, Tolerances /*unused*/) {
  constexpr int vector_count = 4;
  constexpr double step_length = 0.01;
  Answers answers(points.size());
  for (std::size_t first = 0; first < points.size();
       first += std::size_t{vector_count} * vector_width) {
    std::array<Lorenz<Vector>, vector_count> models{};
    std::array<Triple, vector_count> y{};
    for (int i = 0; i < vector_count * vector_width; ++i) {
      models[i / vector_width].first[i % vector_width] = points[(first + i) % points.size()].first;
      y[i / vector_width][0][i % vector_width] = 1;
    }
    for (int step = 0; step < 1000; ++step) {
      std::array<Triple, vector_count> state = y;
      std::array<Triple, vector_count> total = y;
#pragma GCC unroll 4
      for (int stage = 0; stage < 4; ++stage) {
#pragma GCC unroll 4
        for (int v = 0; v < vector_count; ++v) {
          Triple rate;
          models[v](state[v].data(), rate.data());
          for (int i = 0; i < 3; ++i) {
            total[v][i] += (stage % 3 == 0 ? step_length / 6 : step_length / 3) * rate[i];
            state[v][i] = y[v][i] + (stage < 2 ? step_length / 2 : step_length) * rate[i];
          }
        }
      }
      y = total;
    }
    for (int i = 0; i < vector_count * vector_width && first + i < points.size(); ++i) {
      answers[first + i] = y[i / vector_width][2][i % vector_width];
    }
  }
  return answers;
}

double run_peak_arithmetic() {
  constexpr int chain_count = 12;
  constexpr int turn_count = 100000;
  std::array<Vector, chain_count> chains{};
  for (int turn = 0; turn < turn_count; ++turn) {
#pragma GCC unroll 12
    for (Vector& chain : chains) {
      chain = chain * 0.999 + 1;
      asm volatile("" : "+v"(chain));
    }
  }
  return 2.0 * vector_width * chain_count * turn_count;
}

}  // namespace episweep::bench
