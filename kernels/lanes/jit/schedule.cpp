#include "kernels/lanes/jit/schedule.hpp"

#include <algorithm>

#include "kernels/lanes/reorder.hpp"

namespace episweep::lanes::jit {
namespace {

bool is_fetched(const Instruction& instruction) {
  return instruction.code == Code::constant || instruction.code == Code::load;
}

// Roughly, in instructions.
std::size_t latency_of(Code code) {
  if (code == Code::divide || code == Code::sqrt) return 14;
  return code >= Code::add && code <= Code::negated_multiply_add ? 4 : 2;
}

// Takes the earliest instruction whose operands are ready, from a window on the tape.
class Scheduler {
 public:
  Scheduler(const Tape& tape, std::size_t registers)
      : tape_(tape), registers_(registers), ready_at_(tape.size(), never), uses_left_(tape.size()) {
    for (const Instruction& instruction : tape) {
      for (const Value operand : instruction.inputs()) ++uses_left_[operand];
    }
  }

  std::vector<Value> order() {
    constexpr std::size_t window_size = 48;
    for (Value next = 0; next < tape_.size() || !window_.empty();) {
      for (; next < tape_.size() && window_.size() < window_size; ++next) {
        if (!is_fetched(tape_[next])) {
          window_.push_back(next);
          continue;
        }
        ready_at_[next] = 0;
        order_.push_back(next);
      }
      if (!window_.empty()) issue(choose());
    }
    return order_;
  }

 private:
  static constexpr std::size_t never = ~std::size_t{0};

  std::size_t start_of(Value i) const {
    std::size_t start = now_;
    for (const Value operand : tape_[i].inputs()) start = std::max(start, ready_at_[operand]);
    return start;
  }

  bool frees_a_register(Value i) const {
    return std::ranges::any_of(tape_[i].inputs(), [&](Value operand) {
      return !is_fetched(tape_[operand]) && uses_left_[operand] == 1;
    });
  }

  // A store waits its turn, since what was loaded from its row must be used up first.
  std::size_t choose() const {
    if (tape_[window_[0]].code == Code::store) return 0;
    std::size_t best = 0;
    std::size_t best_start = start_of(window_[0]);
    for (std::size_t k = 1; k < window_.size() && best_start > now_; ++k) {
      const std::size_t start = start_of(window_[k]);
      if (start >= best_start || tape_[window_[k]].code == Code::store) continue;
      if (alive_ >= registers_ && !frees_a_register(window_[k])) continue;
      best = k;
      best_start = start;
    }
    return best;
  }

  void issue(std::size_t position) {
    const Value i = window_[position];
    window_.erase(window_.begin() + static_cast<std::ptrdiff_t>(position));
    order_.push_back(i);
    for (const Value operand : tape_[i].inputs()) {
      if (--uses_left_[operand] == 0 && !is_fetched(tape_[operand])) --alive_;
    }
    if (tape_[i].code == Code::store) return;
    now_ = start_of(i) + 1;
    ready_at_[i] = now_ - 1 + latency_of(tape_[i].code);
    ++alive_;
  }

  const Tape& tape_;
  std::size_t registers_;
  std::vector<std::size_t> ready_at_;
  std::vector<std::size_t> uses_left_;
  std::vector<Value> window_;
  std::vector<Value> order_;
  std::size_t now_ = 0;
  std::size_t alive_ = 0;
};

}  // namespace

Tape overlap_chains(const Tape& tape, std::size_t registers) {
  return reordered(tape, Scheduler(tape, registers).order());
}

Tape split_in_halves(const Tape& tape) {
  Tape doubled;
  std::vector<std::array<Value, 2>> copies(tape.size());
  for (std::size_t i = 0; i < tape.size(); ++i) {
    for (const std::uint32_t half : {0, 1}) {
      if (half == 0 || tape[i].code != Code::constant) {
        Instruction& copy = doubled.emplace_back(tape[i]);
        copy.row = static_cast<Row>(2 * static_cast<std::uint32_t>(copy.row) + half);
        for (Value& operand : copy.operands) operand = copies[operand][half];
      }
      copies[i][half] = static_cast<Value>(doubled.size() - 1);
    }
  }
  return doubled;
}

}  // namespace episweep::lanes::jit
