// Straight-line vector arithmetic: the one form that every back end runs.
#pragma once

#include "kernels/expr/program.hpp"
#include "kernels/lanes/frame.hpp"

namespace episweep::lanes {

enum class Code : std::uint8_t {
  constant,
  load,
  store,
  copy,
  add,
  subtract,
  multiply,
  divide,
  multiply_add,          // a * b + c, rounded once
  multiply_subtract,     // a * b - c
  negated_multiply_add,  // c - a * b
  bit_and,
  bit_or,
  bit_xor,
  shift_left_12,
  shift_right_12,
  min,
  max,
  sqrt,
  floor,
  select_less,  // a < b ? c : d
  select_less_equal,
  select_equal,
};

/// The position of the instruction that makes a value.
using Value = std::uint32_t;

struct Instruction {
  Code code = Code::constant;
  std::uint8_t arity = 0;
  std::array<Value, 4> operands{};
  Row row{};            // of a load or store
  double constant = 0;  // of a constant

  std::span<const Value> inputs() const { return {operands.data(), arity}; }
};

/// A row is stored to only after the last use of what was loaded from it, so a back end may load
/// it again instead of keeping it.
using Tape = std::vector<Instruction>;

/// The program must hold no library function.
Tape record_tape(const expr::Program& program, FrameLayout& layout);

/// For each value, the positions that use it, ascending.
std::vector<std::vector<Value>> uses_in(const Tape& tape);

}  // namespace episweep::lanes
