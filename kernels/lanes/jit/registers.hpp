// Decides which values live in vector registers. A tape has no branches, so every future use is
// known, and the value to give up is the one needed latest (Belady's rule).
#pragma once

#include <functional>
#include <optional>

#include "kernels/lanes/tape.hpp"

namespace episweep::lanes::jit {

using Register = std::uint32_t;

class Registers {
 public:
  /// `spill` must save a register to a scratch slot.
  Registers(const Tape& tape, std::size_t count,
            std::function<void(Register, std::size_t slot)> spill);

  /// Constants with a register of their own, to be loaded before the loop.
  const std::vector<Value>& pinned() const { return pinned_; }
  std::size_t slot_count() const { return slot_count_; }

  /// Moves on to an instruction. Its operands will not be given up.
  void begin(Value position);

  std::optional<Register> holding(Value value) const { return values_[value].held_in; }
  std::size_t slot_of(Value value) const { return values_[value].slot.value_or(0); }
  /// The instruction that has put `value` in a row, from where it can be read again.
  std::optional<Value> store_of(Value value) const { return values_[value].store; }
  /// Whether a register given to `value` now would still hold it at its next use.
  bool is_worth_loading(Value value) const;
  bool is_used_later(Value value) const { return values_[value].uses.back() > position_; }
  /// Whether the present instruction may overwrite the register that holds `value`.
  bool is_expendable(Value value) const;

  /// Finds a register for `value`, spilling another if need be.
  Register assign(Value value);
  /// Gives the register of an expendable operand to the present instruction's result.
  Register inherit(Value operand);
  /// The present instruction has stored its operand.
  void note_store();
  /// Frees the operands that the present instruction uses for the last time.
  void release_operands();

 private:
  struct Tracked {
    std::vector<Value> uses;
    std::optional<Register> held_in;
    std::optional<std::size_t> slot;
    std::optional<Value> store;
    bool is_pinned = false;
  };

  void pin_constants();
  Value next_use(Value value) const;
  void evict(Register victim);

  const Tape& tape_;
  std::function<void(Register, std::size_t)> spill_;
  std::vector<Tracked> values_;
  std::vector<std::optional<Value>> contents_;
  std::vector<Value> pinned_;
  std::vector<std::size_t> free_slots_;
  std::size_t slot_count_ = 0;
  Value position_ = 0;
};

}  // namespace episweep::lanes::jit
