#include "engine/analysis/outputs.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/expr/rewrite.hpp"
#include "kernels/lanes/function.hpp"

namespace episweep {
namespace {

// An input or a quantity, as an argument of formulas.
struct Operand {
  Expr symbol;
  std::size_t width = 1;
};

struct CompiledOutput {
  std::size_t members = 1;  // one formula for each
  std::size_t width = 1;    // of each member
  double failure = NAN;
  std::vector<std::size_t> operands;
  lanes::Function function;
};

CompiledOutput compile_output(const Output& output, const std::vector<Operand>& all,
                              const Plan& plan) {
  std::vector<const expr::Node*> used = expr::nodes_under(output.formulas);
  std::ranges::sort(used);
  std::vector<std::size_t> operands;
  Exprs symbols;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!std::ranges::binary_search(used, all[i].symbol.node())) continue;
    operands.push_back(i);
    symbols.push_back(all[i].symbol);
  }
  return {.members = output.formulas.size(),
          .width = (output.has_time_axis ? plan.solve.times.size() : 1) *
                   (output.has_since_axis ? plan.solve.since.size() : 1),
          .failure = output.labels.empty() ? NAN : static_cast<double>(output.labels.size() - 1),
          .operands = operands,
          .function = {*plan.model.graph, symbols, output.formulas}};
}

}  // namespace

struct Outputs::Formulas {
  std::shared_ptr<expr::Graph> graph;  // the kernels read its tables
  std::function<Worker()> make_worker;
  std::size_t input_count = 0;
  std::vector<Operand> operands;  // the inputs, then the quantities
  std::vector<CompiledOutput> outputs;
};

class Outputs::Evaluator {
 public:
  explicit Evaluator(std::shared_ptr<const Formulas> formulas)
      : formulas_(std::move(formulas)),
        analyse_(formulas_->make_worker()),
        quantities_(formulas_->operands.size() - formulas_->input_count) {
    for (const CompiledOutput& output : formulas_->outputs) {
      frames_.push_back(output.function.make_frame());
    }
  }

  void operator()(const Batch& batch) {
    Batch inner = batch;
    inner.results.clear();
    columns_ = batch.inputs;
    for (std::vector<double>& values : quantities_) {
      values.resize(batch.count * formulas_->operands[columns_.size()].width);
      inner.results.push_back(values.data());
      columns_.push_back(values.data());
    }
    analyse_(inner);
    for (std::size_t i = 0; i < frames_.size(); ++i) {
      evaluate(formulas_->outputs[i], frames_[i], batch.count, batch.results[i]);
      mark_failures(formulas_->outputs[i], batch.status, batch.results[i]);
    }
  }

 private:
  // A few points at a time, so that the widened operands stay in the cache.
  void evaluate(const CompiledOutput& output, lanes::Frame& frame, std::size_t count, double* to) {
    const std::size_t width = output.width;
    const std::size_t most_points =
        std::max<std::size_t>(1, 1024 / std::max<std::size_t>(1, width));
    scratch_.resize((output.operands.size() + output.members) * most_points * width);
    std::vector<const double*> arguments(output.operands.size());
    std::vector<double*> members(output.members);
    for (std::size_t first = 0; first < count; first += most_points) {
      const std::size_t points = std::min(most_points, count - first);
      double* room = scratch_.data();
      for (std::size_t k = 0; k < arguments.size(); ++k, room += points * width) {
        arguments[k] = widened(output.operands[k], first, {room, points * width}, width);
      }
      if (members.size() == 1) room = to + first * width;
      for (std::size_t m = 0; m < members.size(); ++m) members[m] = room + m * points * width;
      output.function(frame, points * width, arguments, members);
      if (members.size() == 1) continue;
      for (std::size_t point = 0; point < points; ++point) {
        for (std::size_t m = 0; m < members.size(); ++m) {
          std::copy_n(members[m] + point * width, width,
                      to + ((first + point) * members.size() + m) * width);
        }
      }
    }
  }

  // An operand with `width` values a point: a number repeats along time, a series along age.
  const double* widened(std::size_t operand, std::size_t first, std::span<double> room,
                        std::size_t width) const {
    const std::size_t own_width = formulas_->operands[operand].width;
    const double* values = columns_[operand] + first * own_width;
    if (own_width == width) return values;
    const std::size_t repeats = width / own_width;
    for (std::size_t i = 0; i < room.size(); i += repeats)
      std::fill_n(&room[i], repeats, *values++);
    return room.data();
  }

  static void mark_failures(const CompiledOutput& output, std::span<Status> status,
                            double* values) {
    const std::size_t width = output.members * output.width;
    for (std::size_t point = 0; point < status.size(); ++point) {
      if (status[point] != Status::ok) std::fill_n(values + point * width, width, output.failure);
    }
  }

  std::shared_ptr<const Formulas> formulas_;
  Worker analyse_;
  std::vector<lanes::Frame> frames_;
  std::vector<std::vector<double>> quantities_;
  std::vector<const double*> columns_;  // by operand
  std::vector<double> scratch_;
};

Outputs::Outputs(const Plan& plan, const Analysis& analysis) {
  Formulas formulas{plan.model.graph, analysis.make_worker, plan.model.inputs.size()};
  for (const Input& input : plan.model.inputs) formulas.operands.push_back({input.symbol});
  for (const Quantity& quantity : plan.quantities) {
    formulas.operands.push_back({quantity.symbol, width_of(quantity, plan)});
  }
  for (const Output& output : plan.outputs) {
    formulas.outputs.push_back(compile_output(output, formulas.operands, plan));
  }
  formulas_ = std::make_shared<const Formulas>(std::move(formulas));
}

Worker Outputs::make_worker() const {
  return [evaluator = std::make_shared<Evaluator>(formulas_)](const Batch& batch) {
    (*evaluator)(batch);
  };
}

}  // namespace episweep
