#include "kernels/lanes/kernel.hpp"

#include <algorithm>

#include "kernels/expr/rewrite.hpp"
#include "kernels/lanes/library.hpp"

namespace episweep::lanes {
namespace {

std::size_t flops_of(Code code) {
  using enum Code;
  if (code == multiply_add || code == multiply_subtract || code == negated_multiply_add) return 2;
  return code == add || code == subtract || code == multiply || code == divide || code == sqrt ? 1
                                                                                               : 0;
}

// Calls that can be made together, after one tape has computed all their arguments.
struct Round {
  expr::Program arguments;
  std::vector<Call> calls;
};

// Replaces the calls in `values` by temporaries, and returns the rounds that fill those.
std::vector<Round> extract_calls(expr::Exprs& values, FrameLayout& layout) {
  std::vector<Round> rounds;
  expr::NodeMap<std::size_t> rounds_before;
  std::size_t temporaries = 0;
  values = expr::rewrite(values, [&](const expr::Node& node, std::span<const expr::Expr> operands) {
    std::size_t round = 0;
    for (const expr::Expr operand : node.inputs()) {
      if (!operand.is_constant()) round = std::max(round, rounds_before[operand.node()]);
    }
    const bool is_call = is_library_function(node.op);
    rounds_before[&node] = round + (is_call ? 1 : 0);
    if (!is_call) return expr::rebuild(node, operands);

    if (rounds.size() == round) rounds.emplace_back();
    std::vector<Row> rows;
    for (expr::Expr operand : operands) {
      if (!operand.is(expr::Op::variable)) {
        rounds[round].arguments.set(layout.temporary(temporaries++, *node.graph), operand);
        operand = rounds[round].arguments.targets.back();
      }
      rows.push_back(layout.row(operand));
    }
    const expr::Expr result = layout.temporary(temporaries++, *node.graph);
    rounds[round].calls.push_back(
        {node.op, layout.row(result), rows.front(), rows.back(), node.array});
    return result;
  });
  return rounds;
}

}  // namespace

bool is_library_function(expr::Op op) {
  using enum expr::Op;
  constexpr std::array functions{exp, log, pow, sin, cos, tanh, erf, erfc, search, entry};
  return std::ranges::find(functions, op) != functions.end();
}

Kernel::Kernel(const expr::Program& program, FrameLayout& layout, Backend backend) {
  const auto then_arithmetic = [&](const expr::Program& arithmetic) {
    const Tape tape = record_tape(arithmetic, layout);
    for (const Instruction& instruction : tape) flops_ += flops_of(instruction.code);
    if (!tape.empty()) then(compile_tape(tape, backend));
  };
  expr::Program rest = program;
  for (const Round& round : extract_calls(rest.values, layout)) {
    then_arithmetic(round.arguments);
    then([calls = round.calls](Packs packs) {
      for (const Call& call : calls) call_library(call, packs);
    });
  }
  then_arithmetic(rest);
}

Kernel& Kernel::then(const Kernel& next) {
  passes_.insert(passes_.end(), next.passes_.begin(), next.passes_.end());
  flops_ += next.flops_;
  return *this;
}

Kernel& Kernel::then(Pass next) {
  passes_.push_back(std::move(next));
  return *this;
}

}  // namespace episweep::lanes
