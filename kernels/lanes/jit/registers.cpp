#include "kernels/lanes/jit/registers.hpp"

#include <algorithm>
#include <limits>

namespace episweep::lanes::jit {

Registers::Registers(const Tape& tape, std::size_t count,
                     std::function<void(Register, std::size_t)> spill)
    : tape_(tape), spill_(std::move(spill)), contents_(count) {
  for (auto& uses : uses_in(tape)) values_.push_back({.uses = std::move(uses)});
  pin_constants();
}

// The most used constants get the registers that the other values will never need.
void Registers::pin_constants() {
  constexpr std::size_t most_operands = 4;
  std::vector<std::size_t> deaths(tape_.size());
  std::size_t live = 0;
  std::size_t most_live = 0;
  for (Value i = 0; i < tape_.size(); ++i) {
    live -= deaths[i];
    if (tape_[i].code == Code::constant) {
      pinned_.push_back(i);
    } else if (!values_[i].uses.empty()) {
      most_live = std::max(most_live, ++live);
      ++deaths[values_[i].uses.back()];
    }
  }
  const std::size_t spare =
      contents_.size() - std::min(contents_.size(), most_live + most_operands);
  std::ranges::stable_sort(pinned_, std::greater(),
                           [&](Value v) { return values_[v].uses.size(); });
  pinned_.resize(std::min(pinned_.size(), spare));
  for (const Value value : pinned_) {
    assign(value);
    values_[value].is_pinned = true;
  }
}

void Registers::begin(Value position) {
  position_ = position;
}

bool Registers::is_expendable(Value value) const {
  return holding(value) && !values_[value].is_pinned && !is_used_later(value);
}

Value Registers::next_use(Value value) const {
  const Tracked& tracked = values_[value];
  return tracked.is_pinned ? 0 : *std::ranges::lower_bound(tracked.uses, position_);
}

bool Registers::is_worth_loading(Value value) const {
  if (!is_used_later(value)) return false;
  const Value then = *std::ranges::upper_bound(values_[value].uses, position_);
  const auto can_wait = [&](std::optional<Value> content) {
    return !content || next_use(*content) > then;
  };
  // One register for the value, and one for the work in between.
  return std::ranges::count_if(contents_, can_wait) >= 2;
}

void Registers::evict(Register victim) {
  const Value value = contents_[victim].value_or(0);
  Tracked& tracked = values_[value];
  const Code code = tape_[value].code;
  const bool has_home = code == Code::constant || code == Code::load || tracked.store;
  if (!has_home && !tracked.slot) {
    if (free_slots_.empty()) free_slots_.push_back(slot_count_++);
    tracked.slot = free_slots_.back();
    spill_(victim, free_slots_.back());
    free_slots_.pop_back();
  }
  tracked.held_in.reset();
}

Register Registers::assign(Value value) {
  const auto chosen = std::ranges::max_element(contents_, {}, [&](std::optional<Value> content) {
    return content ? next_use(*content) : std::numeric_limits<Value>::max();
  });
  const auto result = static_cast<Register>(chosen - contents_.begin());
  if (*chosen) evict(result);
  *chosen = value;
  values_[value].held_in = result;
  return result;
}

Register Registers::inherit(Value operand) {
  const Register result = holding(operand).value_or(0);
  values_[operand].held_in.reset();
  contents_[result] = position_;
  values_[position_].held_in = result;
  return result;
}

void Registers::note_store() {
  values_[tape_[position_].operands[0]].store = position_;
}

void Registers::release_operands() {
  for (const Value operand : tape_[position_].inputs()) {
    Tracked& tracked = values_[operand];
    if (tracked.is_pinned || is_used_later(operand)) continue;
    if (tracked.held_in) contents_[*tracked.held_in].reset();
    if (tracked.slot) free_slots_.push_back(*tracked.slot);
    tracked.held_in.reset();
    tracked.slot.reset();
  }
}

}  // namespace episweep::lanes::jit
