#include "kernels/lanes/interpreter.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/lanes/highway_interpreter.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace episweep::lanes::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, pack_lanes>;
using Bits = hn::RebindToUnsigned<Doubles>;

// Here operands and results are slots of the scratch space, each a row for every pack.
void run_slots(const Tape& tape, const Value* result_slots, Packs packs, RowValues* scratch) {
  const Doubles d;
  const std::size_t width = hn::Lanes(d);
  const std::size_t lanes = packs.size() * pack_lanes;
  for (const Instruction& step : tape) {
    RowValues* const result = scratch + *result_slots++ * packs.size();
    const auto slot = [&](int k) { return scratch + step.operands[k] * packs.size(); };
    const std::array<const double*, 4> in{slot(0)->lane.data(), slot(1)->lane.data(),
                                          slot(2)->lane.data(), slot(3)->lane.data()};
    double* const out = result->lane.data();
    const auto each = [&](auto operation) HWY_ATTR {
      for (std::size_t i = 0; i < lanes; i += width) {
        const auto operand = [&](int k) HWY_ATTR { return hn::Load(d, in[k] + i); };
        hn::Store(operation(operand), d, out + i);
      }
    };
    // clang-format off
    switch (step.code) {
      case Code::load:
        for (std::size_t p = 0; p < packs.size(); ++p) result[p].lane = packs[p][step.row];
        break;
      case Code::store:
        for (std::size_t p = 0; p < packs.size(); ++p) packs[p][step.row] = slot(0)[p].lane;
        break;
#define EPISWEEP_CASE(code, value) \
      case Code::code: each([&]([[maybe_unused]] auto x) HWY_ATTR { return value; }); break
      EPISWEEP_CASE(constant, hn::Set(d, step.constant));
      EPISWEEP_CASE(copy, x(0));
      EPISWEEP_CASE(add, hn::Add(x(0), x(1)));
      EPISWEEP_CASE(subtract, hn::Sub(x(0), x(1)));
      EPISWEEP_CASE(multiply, hn::Mul(x(0), x(1)));
      EPISWEEP_CASE(divide, hn::Div(x(0), x(1)));
      EPISWEEP_CASE(multiply_add, hn::MulAdd(x(0), x(1), x(2)));
      EPISWEEP_CASE(multiply_subtract, hn::MulSub(x(0), x(1), x(2)));
      EPISWEEP_CASE(negated_multiply_add, hn::NegMulAdd(x(0), x(1), x(2)));
      EPISWEEP_CASE(bit_and, hn::And(x(0), x(1)));
      EPISWEEP_CASE(bit_or, hn::Or(x(0), x(1)));
      EPISWEEP_CASE(bit_xor, hn::Xor(x(0), x(1)));
      EPISWEEP_CASE(shift_left_12, hn::BitCast(d, hn::ShiftLeft<12>(hn::BitCast(Bits(), x(0)))));
      EPISWEEP_CASE(shift_right_12, hn::BitCast(d, hn::ShiftRight<12>(hn::BitCast(Bits(), x(0)))));
      // Spelled out, because processors disagree on the minimum of a NaN.
      EPISWEEP_CASE(min, hn::IfThenElse(hn::Lt(x(0), x(1)), x(0), x(1)));
      EPISWEEP_CASE(max, hn::IfThenElse(hn::Gt(x(0), x(1)), x(0), x(1)));
      EPISWEEP_CASE(sqrt, hn::Sqrt(x(0)));
      EPISWEEP_CASE(floor, hn::Floor(x(0)));
      EPISWEEP_CASE(select_less, hn::IfThenElse(hn::Lt(x(0), x(1)), x(2), x(3)));
      EPISWEEP_CASE(select_less_equal, hn::IfThenElse(hn::Le(x(0), x(1)), x(2), x(3)));
      EPISWEEP_CASE(select_equal, hn::IfThenElse(hn::Eq(x(0), x(1)), x(2), x(3)));
#undef EPISWEEP_CASE
    }
    // clang-format on
  }
}

}  // namespace episweep::lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace episweep::lanes {
namespace {

HWY_EXPORT(run_slots);

class Interpreter {
 public:
  // Gives each value a slot, and uses it again once the value is dead.
  explicit Interpreter(Tape tape) : tape_(std::move(tape)), slots_(tape_.size()) {
    const auto uses = uses_in(tape_);
    std::vector<std::size_t> uses_seen(tape_.size());
    std::vector<Value> free_slots;
    for (std::size_t i = 0; i < tape_.size(); ++i) {
      Instruction& step = tape_[i];
      for (Value& operand : std::span(step.operands).first(step.arity)) {
        if (++uses_seen[operand] == uses[operand].size()) free_slots.push_back(slots_[operand]);
        operand = slots_[operand];
      }
      std::fill(step.operands.begin() + step.arity, step.operands.end(), 0);
      if (step.code == Code::store) continue;
      if (free_slots.empty()) free_slots.push_back(slot_count_++);
      slots_[i] = free_slots.back();
      free_slots.pop_back();
    }
  }

  void operator()(Packs packs) const {
    constexpr std::size_t most_packs = 16;  // enough to hide decoding, few enough to stay in cache
    RowValues* const scratch = scratch_rows(slot_count_ * most_packs);
    for (std::size_t first = 0; first < packs.size(); first += most_packs) {
      const Packs some = packs.subspan(first, std::min(most_packs, packs.size() - first));
      HWY_DYNAMIC_DISPATCH(run_slots)(tape_, slots_.data(), some, scratch);
    }
  }

 private:
  Tape tape_;
  std::vector<Value> slots_;
  Value slot_count_ = 0;
};

}  // namespace

Pass interpret(const Tape& tape) {
  return Interpreter(tape);
}

}  // namespace episweep::lanes
#endif
