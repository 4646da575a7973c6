#include "kernels/lanes/library.hpp"

#include <cfloat>

#include "kernels/expr/scalar.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/lanes/highway_library.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// Needs highway.h first.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace episweep::lanes::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, pack_lanes>;
using Vector = hn::Vec<Doubles>;
using expr::Op;

struct Attempt {
  Vector value;
  hn::Mask<Doubles> is_valid;  // the lanes within the vector function's domain
};

HWY_INLINE hn::Mask<Doubles> within(Vector x, double low, double high) {
  return hn::And(hn::Ge(x, hn::Set(Doubles(), low)), hn::Le(x, hn::Set(Doubles(), high)));
}

HWY_INLINE Attempt attempt(Op op, Vector a, Vector b) {
  const Doubles d;
  switch (op) {
    case Op::exp: return {hn::Exp(d, a), within(a, -FLT_MAX, 706)};
    case Op::log: return {hn::Log(d, a), within(a, DBL_MIN, DBL_MAX)};
    case Op::sin: return {hn::Sin(d, a), within(a, -39000, 39000)};
    case Op::cos: return {hn::Cos(d, a), within(a, -39000, 39000)};
    case Op::tanh: return {hn::Tanh(d, a), within(a, -700, 700)};
    case Op::pow: {
      // Whole exponents are left to the C library, which gets 2^3 exactly.
      const Vector exponent = hn::Mul(b, hn::Log(d, a));
      const auto in_range = hn::And(within(a, DBL_MIN, DBL_MAX), within(exponent, -706, 706));
      return {hn::Exp(d, exponent), hn::AndNot(hn::Eq(b, hn::Floor(b)), in_range)};
    }
    default: return {a, hn::FirstN(d, 0)};
  }
}

// Each lane is judged alone, so that its bits do not depend on its neighbours.
void call_on_packs(const Call& call, Packs packs) {
  const Doubles d;
  const std::size_t width = hn::Lanes(d);
  for (const Pack pack : packs) {
    for (std::size_t i = 0; i < pack_lanes; i += width) {
      const double* const a = &pack[call.first][i];
      const double* const b = &pack[call.second][i];
      double* const result = &pack[call.result][i];
      const Attempt tried = attempt(call.op, hn::Load(d, a), hn::Load(d, b));
      hn::Store(tried.value, d, result);
      if (hn::AllTrue(d, tried.is_valid)) continue;

      std::array<std::uint8_t, 8> valid{};
      hn::StoreMaskBits(d, tried.is_valid, valid.data());
      for (std::size_t lane = 0; lane < width; ++lane) {
        if ((valid[0] >> lane & 1U) != 0) continue;
        result[lane] = expr::compute(call.op, {a[lane], b[lane]}, call.array);
      }
    }
  }
}

}  // namespace episweep::lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace episweep::lanes {

HWY_EXPORT(call_on_packs);

void call_library(const Call& call, Packs packs) {
  HWY_DYNAMIC_DISPATCH(call_on_packs)(call, packs);
}

}  // namespace episweep::lanes
#endif
