// The memory that kernels work on. Each lane solves its own problem, and holds one number for
// each variable. Eight lanes make a pack, stored row by row, so that a row is one cache line.
#pragma once

#include <unordered_map>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "kernels/expr/graph.hpp"

namespace episweep::lanes {

inline constexpr std::size_t pack_lanes = 8;

/// Where a variable lives within a pack.
enum class Row : std::uint32_t {};

struct alignas(64) RowValues {
  std::array<double, pack_lanes> lane;
};

/// A bit for each lane that is not zero, the first lane's lowest.
inline unsigned set_lanes(const std::array<double, pack_lanes>& values) {
  unsigned bits = 0;
#ifdef __SSE2__
#pragma GCC unroll 4
  for (unsigned i = 0; i < pack_lanes; i += 2) {
    const __m128d is_set = _mm_cmpneq_pd(_mm_load_pd(&values[i]), _mm_setzero_pd());
    bits |= static_cast<unsigned>(_mm_movemask_pd(is_set)) << i;
  }
#else
  for (unsigned i = 0; i < pack_lanes; ++i) bits |= (values[i] != 0 ? 1U : 0U) << i;
#endif
  return bits;
}

struct Pack {
  RowValues* rows = nullptr;

  std::array<double, pack_lanes>& operator[](Row row) const {
    return rows[static_cast<std::size_t>(row)].lane;
  }
};

using Packs = std::span<const Pack>;

/// Gives out rows. Complete it, by compiling every kernel, before making a frame.
class FrameLayout {
 public:
  /// The variable's row, which is added if it has none.
  Row row(expr::Expr variable);
  std::vector<Row> rows(std::span<const expr::Expr> variables);
  bool has_row(expr::Expr variable) const { return rows_.contains(variable.node()); }
  /// For a variable that has one.
  Row row_of(expr::Expr variable) const { return rows_.at(variable.node()); }
  /// A variable that any kernel may overwrite while it runs.
  expr::Expr temporary(std::size_t index, expr::Graph& graph);

  std::size_t row_count() const { return rows_.size(); }

 private:
  std::unordered_map<const expr::Node*, Row> rows_;
  expr::Exprs temporaries_;
};

/// Starts as zeros.
class Frame {
 public:
  Frame(const FrameLayout& layout, std::size_t lane_count);
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;
  Frame(Frame&&) = default;
  Frame& operator=(Frame&&) = default;

  std::size_t lane_count() const { return packs_.size() * pack_lanes; }
  Packs packs() const { return packs_; }
  /// The packs that hold the first `count` lanes.
  Packs packs(std::size_t count) const {
    return packs().first((count + pack_lanes - 1) / pack_lanes);
  }

  double& at(Row row, std::size_t lane) {
    return packs_[lane / pack_lanes][row][lane % pack_lanes];
  }
  double at(Row row, std::size_t lane) const {
    return packs_[lane / pack_lanes][row][lane % pack_lanes];
  }

  /// Both cover the first `values.size()` lanes.
  void write(Row row, std::span<const double> values);
  void read(Row row, std::span<double> values) const;

 private:
  std::vector<RowValues> storage_;
  std::vector<Pack> packs_;
};

}  // namespace episweep::lanes
