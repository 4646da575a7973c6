#include "kernels/lanes/jit/self_check.hpp"

#include <cmath>

#include "kernels/expr/approximate.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/lanes/interpreter.hpp"
#include "kernels/lanes/jit/jit.hpp"

namespace episweep::lanes::jit {

bool agrees_with_interpreter(Backend backend) {
  using expr::Expr;
  expr::Graph graph;
  const Expr x = graph.variable();
  const Expr y = graph.variable();
  expr::Exprs terms{x * y + 0.3,
                    1.7 * x - y,
                    x - 2.3 * y,
                    -y / (x + 9),
                    sqrt(abs(x)),
                    floor(y),
                    min(x, 0.4),
                    max(0.6, y),
                    select(x < y, 2, y),
                    equal(floor(x), 0),
                    x <= 0.5,
                    expr::rough_exp2(y),
                    expr::rough_log2(abs(x))};
  for (int i = 1; i <= 30; ++i) terms.push_back(terms.back() * (0.5 + i / 64.0) + i);
  Expr backwards = 0;
  for (auto term = terms.rbegin(); term != terms.rend(); ++term) backwards = backwards / 2 + *term;

  FrameLayout layout;
  const Tape tape = record_tape(expr::Program().set(x, sum(terms)).set(y, backwards), layout);
  const auto outcome = [&](const Pass& pass) {
    std::vector<double> values(4 * pack_lanes);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = 3 * std::sin(double(i + 1));
    const std::span first = std::span(values).first(2 * pack_lanes);
    const std::span second = std::span(values).last(2 * pack_lanes);
    Frame frame(layout, first.size());
    frame.write(layout.row_of(x), first);
    frame.write(layout.row_of(y), second);
    pass(frame.packs());
    frame.read(layout.row_of(x), first);
    frame.read(layout.row_of(y), second);
    return values;
  };
  return outcome(compile(tape, backend)) == outcome(interpret(tape));
}

}  // namespace episweep::lanes::jit
