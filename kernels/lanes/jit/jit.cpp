#include "kernels/lanes/jit/jit.hpp"

#include <asmjit/x86.h>

#include <stdexcept>
#include <string>

#include "kernels/lanes/jit/registers.hpp"
#include "kernels/lanes/jit/schedule.hpp"

namespace episweep::lanes::jit {
namespace {

namespace x86 = asmjit::x86;
namespace Inst = x86::Inst;

// The System V convention puts the arguments in rdi, rsi, rdx and rcx.
using MachineCode = void (*)(const Pack* first, const Pack* last, const double* constants,
                             RowValues* scratch);
constexpr x86::Gp next_pack_pointer = x86::rdi;
constexpr x86::Gp last_pack_pointer = x86::rsi;
constexpr x86::Gp constants_pointer = x86::rdx;
constexpr x86::Gp scratch_pointer = x86::rcx;
constexpr x86::Gp rows_pointer = x86::rax;
constexpr x86::Ymm avx2_mask = x86::ymm15;
constexpr std::size_t avx2_lanes = 4;

class Emitter {
 public:
  Emitter(const Tape& tape, Backend backend, asmjit::CodeHolder& code)
      : tape_(tape),
        is_wide_(backend == Backend::avx512),
        out_(&code),
        constant_offsets_(tape.size()),
        registers_(tape, is_wide_ ? 32 : 15, [this](Register from, std::size_t slot) {
          out_.emit(Inst::kIdVmovapd, row_at(scratch_pointer, slot), vector(from));
        }) {
    pool_constants();
    for (const Value value : registers_.pinned()) load(in_register(value), value);
    emit_loop();
    out_.vzeroupper();
    out_.ret();
  }

  const std::vector<double>& constants() const { return constants_; }
  std::size_t slot_count() const { return registers_.slot_count(); }

 private:
  // AVX-512 broadcasts a constant as it reads it; AVX2 needs it spelled out.
  void pool_constants() {
    for (Value i = 0; i < tape_.size(); ++i) {
      if (tape_[i].code != Code::constant) continue;
      constant_offsets_[i] = static_cast<std::int32_t>(constants_.size() * sizeof(double));
      constants_.insert(constants_.end(), is_wide_ ? 1 : avx2_lanes, tape_[i].constant);
    }
  }

  void emit_loop() {
    const asmjit::Label next_pack = out_.newLabel();
    out_.align(asmjit::AlignMode::kCode, 64);
    out_.bind(next_pack);
    out_.mov(rows_pointer, x86::ptr(next_pack_pointer));
    for (Value i = 0; i < tape_.size(); ++i) emit_instruction(i);
    out_.add(next_pack_pointer, sizeof(Pack));
    out_.cmp(next_pack_pointer, last_pack_pointer);
    out_.jne(next_pack);
  }

  void emit_instruction(Value i) {
    registers_.begin(i);
    const auto [a, b, c, d] = tape_[i].operands;
    switch (tape_[i].code) {
      case Code::constant:
      case Code::load: return;  // fetched when first needed
      case Code::store:
        out_.emit(Inst::kIdVmovapd, home(i), in_register(a));
        registers_.note_store();
        return registers_.release_operands();
      case Code::copy: return unary(i, Inst::kIdVmovapd);
      case Code::add: return commuting(i, Inst::kIdVaddpd);
      case Code::subtract: return binary(i, Inst::kIdVsubpd, a, b);
      case Code::multiply: return commuting(i, Inst::kIdVmulpd);
      case Code::divide: return binary(i, Inst::kIdVdivpd, a, b);
      case Code::multiply_add: return fused(i, Inst::kIdVfmadd231pd, Inst::kIdVfmadd213pd);
      case Code::multiply_subtract: return fused(i, Inst::kIdVfmsub231pd, Inst::kIdVfmsub213pd);
      case Code::negated_multiply_add:
        return fused(i, Inst::kIdVfnmadd231pd, Inst::kIdVfnmadd213pd);
      case Code::bit_and: return commuting(i, Inst::kIdVandpd);
      case Code::bit_or: return commuting(i, Inst::kIdVorpd);
      case Code::bit_xor: return commuting(i, Inst::kIdVxorpd);
      case Code::shift_left_12: return unary(i, Inst::kIdVpsllq, asmjit::imm(12));
      case Code::shift_right_12: return unary(i, Inst::kIdVpsrlq, asmjit::imm(12));
      case Code::min: return binary(i, Inst::kIdVminpd, a, b);
      case Code::max: return binary(i, Inst::kIdVmaxpd, a, b);
      case Code::sqrt: return unary(i, Inst::kIdVsqrtpd);
      case Code::floor:
        return unary(i, is_wide_ ? Inst::kIdVrndscalepd : Inst::kIdVroundpd,
                     asmjit::imm(x86::RoundImm::kDown | x86::RoundImm::kSuppress));
      case Code::select_less: return selection(i, x86::VCmpImm::kLT_OQ);
      case Code::select_less_equal: return selection(i, x86::VCmpImm::kLE_OQ);
      case Code::select_equal: return selection(i, x86::VCmpImm::kEQ_OQ);
    }
  }

  template <class... Immediate>
  void unary(Value i, asmjit::InstId id, Immediate... immediate) {
    const x86::Vec source = in_register(tape_[i].operands[0]);
    out_.emit(id, result(i), source, immediate...);
  }

  void binary(Value i, asmjit::InstId id, Value a, Value b) {
    const x86::Vec first = in_register(a);
    const asmjit::Operand second = anywhere(b);
    out_.emit(id, result(i), first, second);
  }

  void commuting(Value i, asmjit::InstId id) {
    const auto [a, b] = register_first(tape_[i].operands[0], tape_[i].operands[1]);
    binary(i, id, a, b);
  }

  // These overwrite one of their three operands: the addend, or a factor.
  void fused(Value i, asmjit::InstId onto_addend, asmjit::InstId onto_factor) {
    auto [a, b] = register_first(tape_[i].operands[0], tape_[i].operands[1]);
    const Value c = tape_[i].operands[2];
    if (!registers_.is_expendable(c) && registers_.is_expendable(b)) std::swap(a, b);
    const bool overwrites_factor = !registers_.is_expendable(c) && registers_.is_expendable(a);
    const Value overwritten = overwrites_factor ? a : c;

    const x86::Vec second = in_register(overwrites_factor ? b : a);
    const asmjit::Operand third = anywhere(overwrites_factor ? c : b);
    const bool in_place = registers_.is_expendable(overwritten);
    const asmjit::Operand first = in_place ? asmjit::Operand() : anywhere(overwritten);
    const x86::Vec target =
        vector(in_place ? registers_.inherit(overwritten) : registers_.assign(i));
    if (first.isReg()) out_.emit(Inst::kIdVmovapd, target, first);
    if (first.isMem()) load(target, overwritten);
    out_.emit(overwrites_factor ? onto_factor : onto_addend, target, second, third);
    registers_.release_operands();
  }

  void selection(Value i, x86::VCmpImm predicate) {
    const auto [a, b, if_true, if_false] = tape_[i].operands;
    const x86::Vec left = in_register(a);
    const asmjit::Operand right = anywhere(b);
    const x86::Vec otherwise = in_register(if_false);
    const asmjit::Operand chosen = anywhere(if_true);
    if (is_wide_) {
      out_.emit(Inst::kIdVcmppd, x86::k1, left, right, asmjit::imm(predicate));
      const x86::Vec target = result(i);
      out_.k(x86::k1).emit(Inst::kIdVblendmpd, target, otherwise, chosen);
    } else {
      out_.emit(Inst::kIdVcmppd, avx2_mask, left, right, asmjit::imm(predicate));
      out_.emit(Inst::kIdVblendvpd, result(i), otherwise, chosen, avx2_mask);
    }
  }

  // Only an instruction's last operand may be read from memory.
  std::pair<Value, Value> register_first(Value a, Value b) const {
    return stays_in_memory(a) ? std::pair(b, a) : std::pair(a, b);
  }

  bool stays_in_memory(Value value) const {
    return !registers_.holding(value) && !registers_.is_worth_loading(value);
  }

  asmjit::Operand anywhere(Value value) {
    if (!stays_in_memory(value)) return in_register(value);
    return is_wide_ && tape_[value].code == Code::constant ? home(value)._1to8() : home(value);
  }

  x86::Vec in_register(Value value) {
    if (const auto held = registers_.holding(value)) return vector(*held);
    const x86::Vec target = vector(registers_.assign(value));
    load(target, value);
    return target;
  }

  // The register is found before any slot is freed, or a spill could land on a pending operand.
  x86::Vec result(Value i) {
    std::optional<Register> target;
    for (const Value operand : tape_[i].inputs()) {
      if (!target && registers_.is_expendable(operand)) target = registers_.inherit(operand);
    }
    if (!target) target = registers_.assign(i);
    registers_.release_operands();
    return vector(*target);
  }

  void load(const x86::Vec& target, Value value) {
    const bool is_constant = tape_[value].code == Code::constant;
    out_.emit(is_constant ? Inst::kIdVbroadcastsd : Inst::kIdVmovapd, target, home(value));
  }

  x86::Mem home(Value value) const {
    switch (tape_[value].code) {
      case Code::constant: return x86::ptr(constants_pointer, constant_offsets_[value]);
      case Code::load:
      case Code::store: return row_at(rows_pointer, static_cast<std::size_t>(tape_[value].row));
      default: break;
    }
    const std::optional<Value> store = registers_.store_of(value);
    return store ? home(*store) : row_at(scratch_pointer, registers_.slot_of(value));
  }

  x86::Mem row_at(const x86::Gp& base, std::size_t row) const {
    return x86::ptr(base, static_cast<std::int32_t>(row * sizeof(RowValues) / (is_wide_ ? 1 : 2)));
  }

  x86::Vec vector(Register index) const {
    return is_wide_ ? x86::Vec(x86::zmm(index)) : x86::Vec(x86::ymm(index));
  }

  const Tape& tape_;
  bool is_wide_;
  x86::Assembler out_;
  std::vector<double> constants_;
  std::vector<std::int32_t> constant_offsets_;
  Registers registers_;
};

struct ThrowOnError : asmjit::ErrorHandler {
  void handleError(asmjit::Error /*code*/, const char* message,
                   asmjit::BaseEmitter* /*origin*/) override {
    throw std::runtime_error(std::string("cannot generate machine code: ") + message);
  }
};

// Shared with every compiled pass, so that it outlives them all.
std::shared_ptr<asmjit::JitRuntime> shared_runtime() {
  static const auto runtime = std::make_shared<asmjit::JitRuntime>();
  return runtime;
}

}  // namespace

bool can_run(Backend backend) {
  const auto& cpu = asmjit::CpuInfo::host().features().x86();
  const bool has_instructions = backend == Backend::avx512 ? cpu.hasAVX512_F() && cpu.hasAVX512_DQ()
                                                           : cpu.hasAVX2() && cpu.hasFMA();
  try {
    return has_instructions && compile({}, backend) != nullptr;
  } catch (const std::runtime_error&) {
    return false;
  }
}

Pass compile(const Tape& tape, Backend backend) {
  const auto runtime = shared_runtime();
  ThrowOnError errors;
  asmjit::CodeHolder code;
  code.init(runtime->environment());
  code.setErrorHandler(&errors);
  // AVX2 runs both halves of a pack at once, so each gets half of its registers.
  const Tape arranged = backend == Backend::avx512 ? overlap_chains(tape, 20)
                                                   : split_in_halves(overlap_chains(tape, 5));
  const Emitter emitter(arranged, backend, code);

  void* address = nullptr;
  if (runtime->add(&address, &code) != asmjit::kErrorOk) {
    throw std::runtime_error("cannot make generated code executable");
  }
  std::shared_ptr<void> owner(address, [runtime](void* memory) { runtime->release(memory); });
  return [owner, constants = emitter.constants(), slots = emitter.slot_count()](Packs packs) {
    reinterpret_cast<MachineCode>(owner.get())(packs.data(), packs.data() + packs.size(),
                                               constants.data(),
                                               slots > 0 ? scratch_rows(slots) : nullptr);
  };
}

}  // namespace episweep::lanes::jit
