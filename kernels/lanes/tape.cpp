#include "kernels/lanes/tape.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "kernels/expr/rewrite.hpp"
#include "kernels/lanes/reorder.hpp"

namespace episweep::lanes {
namespace {

using expr::Expr;
using expr::Node;
using expr::Op;

bool is_comparison(Expr e) {
  return e.is(Op::less) || e.is(Op::less_equal) || e.is(Op::equal);
}

class Recorder {
 public:
  Recorder(const expr::Program& program, FrameLayout& layout) : layout_(layout) {
    const auto nodes = expr::nodes_under(program.values);
    uses_ = expr::count_uses(program.values, nodes);
    for (const Node* node : nodes) {
      if (node->op != Op::variable) values_[node] = record(*node);
    }
    for (std::size_t i = 0; i < program.targets.size(); ++i) {
      assign(program.targets[i], program.values[i]);
    }
  }

  Tape take() { return std::move(tape_); }

 private:
  template <class... Operands>
  Value emit(Code code, Operands... operands) {
    const Instruction instruction{code, sizeof...(operands), {value_of(operands)...}};
    tape_.push_back(instruction);
    return static_cast<Value>(tape_.size() - 1);
  }

  static Value value_of(Value value) { return value; }

  Value value_of(Expr e) {
    const auto next = static_cast<Value>(tape_.size());
    if (e.is_constant()) {
      const auto [at, is_new] =
          constants_.try_emplace(std::bit_cast<std::uint64_t>(e.constant()), next);
      if (is_new) tape_.push_back({.code = Code::constant, .constant = e.constant()});
      return at->second;
    }
    if (const Value* known = values_.find(e.node())) return *known;
    tape_.push_back({.code = Code::load, .row = layout_.row(e)});
    return values_[e.node()] = next;
  }

  void assign(Expr target, Expr value) {
    if (target.same_as(value)) return;
    // The source's row may itself be about to change.
    const Value result = value.is(Op::variable) ? emit(Code::copy, value) : value_of(value);
    tape_[emit(Code::store, result)].row = layout_.row(target);
  }

  bool is_fusible(Expr e) { return e.is(Op::multiply) && uses_[e.node()] == 1; }

  Value record_sum(Expr a, Expr b) {
    // Fuse the product made last, so that a running sum stays in one register.
    if (is_fusible(a) && (!is_fusible(b) || values_.at(a.node()) > values_.at(b.node()))) {
      std::swap(a, b);
    }
    if (is_fusible(b)) return emit(Code::multiply_add, b.operand(0), b.operand(1), a);
    return emit(Code::add, a, b);
  }

  Value record_difference(Expr a, Expr b) {
    if (is_fusible(b)) return emit(Code::negated_multiply_add, b.operand(0), b.operand(1), a);
    if (is_fusible(a)) return emit(Code::multiply_subtract, a.operand(0), a.operand(1), b);
    return emit(Code::subtract, a, b);
  }

  Value record_selection(Expr condition, Expr if_true, Expr if_false) {
    if (!is_comparison(condition)) {
      return emit(Code::select_equal, condition, Expr(0), if_false, if_true);
    }
    const Code code = condition.is(Op::less)    ? Code::select_less
                      : condition.is(Op::equal) ? Code::select_equal
                                                : Code::select_less_equal;
    return emit(code, condition.operand(0), condition.operand(1), if_true, if_false);
  }

  Value record(const Node& node) {
    constexpr auto all_but_sign = std::bit_cast<double>(~std::uint64_t{0} >> 1U);
    const auto [a, b, c] = node.operands;
    switch (node.op) {
      case Op::add: return record_sum(a, b);
      case Op::subtract: return record_difference(a, b);
      case Op::multiply: return emit(Code::multiply, a, b);
      case Op::divide: return emit(Code::divide, a, b);
      case Op::share:
        return emit(Code::select_equal, a, Expr(0), Expr(0), emit(Code::divide, a, b));
      case Op::negate: return emit(Code::bit_xor, a, Expr(-0.0));
      case Op::abs: return emit(Code::bit_and, a, Expr(all_but_sign));
      case Op::min: return emit(Code::min, a, b);
      case Op::max: return emit(Code::max, a, b);
      case Op::sqrt: return emit(Code::sqrt, a);
      case Op::floor: return emit(Code::floor, a);
      case Op::less:
      case Op::less_equal:
      case Op::equal: return record_selection(Expr(node), 1, 0);
      case Op::select: return record_selection(a, b, c);
      case Op::bits_to_fraction: return emit(Code::bit_or, emit(Code::shift_right_12, a), Expr(1));
      case Op::fraction_to_bits: return emit(Code::shift_left_12, a);
      default: throw std::logic_error("a library function reached the tape");
    }
  }

  FrameLayout& layout_;
  Tape tape_;
  expr::NodeMap<int> uses_;
  expr::NodeMap<Value> values_;
  std::unordered_map<std::uint64_t, Value> constants_;
};

// Fusing leaves products and comparisons that nothing reads.
std::vector<bool> needed_in(const Tape& tape) {
  std::vector<bool> needed(tape.size());
  for (std::size_t i = tape.size(); i-- > 0;) {
    if (tape[i].code == Code::store) needed[i] = true;
    if (!needed[i]) continue;
    for (const Value operand : tape[i].inputs()) needed[operand] = true;
  }
  return needed;
}

// The needed instructions, with each store as early as it may be: that frees its register.
std::vector<Value> running_order(const Tape& tape) {
  const std::vector<bool> needed = needed_in(tape);
  std::unordered_map<Row, Value> last_read;
  std::vector<Value> order;
  for (Value i = 0; i < tape.size(); ++i) {
    if (!needed[i]) continue;
    order.push_back(i);
    for (const Value operand : tape[i].inputs()) {
      if (tape[operand].code == Code::load) last_read[tape[operand].row] = i;
    }
  }
  std::ranges::stable_sort(order, {}, [&](Value i) {
    const bool is_store = tape[i].code == Code::store;
    return is_store ? 2 * std::max(tape[i].operands[0], last_read[tape[i].row]) + 1 : 2 * i;
  });
  return order;
}

}  // namespace

Tape record_tape(const expr::Program& program, FrameLayout& layout) {
  const Tape draft = Recorder(program, layout).take();
  return reordered(draft, running_order(draft));
}

Tape reordered(const Tape& draft, const std::vector<Value>& order) {
  Tape tape;
  std::vector<Value> moved_to(draft.size());
  for (const Value i : order) {
    moved_to[i] = static_cast<Value>(tape.size());
    for (Value& operand : tape.emplace_back(draft[i]).operands) operand = moved_to[operand];
  }
  return tape;
}

std::vector<std::vector<Value>> uses_in(const Tape& tape) {
  std::vector<std::vector<Value>> uses(tape.size());
  for (Value i = 0; i < tape.size(); ++i) {
    for (const Value operand : tape[i].inputs()) uses[operand].push_back(i);
  }
  return uses;
}

}  // namespace episweep::lanes
