#include "engine/fit/since_last.hpp"

#include <algorithm>

#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep::fitting {
namespace {

/// The first row counts from the start, unless that is longer ago than any gap between rows: then
/// the model has a run-in, and the row covers as long a time as the second one.
Expr first_row_begins(const std::vector<double>& times, Expr start) {
  if (times.size() < 2) return start;
  double longest = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    longest = std::max(longest, times[i] - times[i - 1]);
  }
  return select(times[0] - start <= longest, start, times[0] - (times[1] - times[0]));
}

Expr add_running_total(const Quantity& quantity, Model& model) {
  if (depends_on(quantity.subject, model.reff)) {
    throw InputError(quantity.place, "`since_last` cannot add up `reff`", "observe `reff` itself");
  }
  const Expr total = model.graph->variable();
  const Expr rate = model.is_discrete ? total + quantity.subject : quantity.subject;
  model.states.push_back(
      {.name = "since_last", .place = quantity.place, .symbol = total, .initial = 0, .rate = rate});
  if (model.disease_free) model.disease_free->emplace_back(0);
  return total;
}

/// Two quantities: a running total at the rows, and the same where the first row begins.
struct Totals {
  std::size_t at_rows = 0;
  std::size_t before = 0;
};

std::vector<Totals> replace_by_totals(Plan& plan) {
  std::vector<Totals> all;
  const std::size_t count = plan.quantities.size();
  for (std::size_t index = 0; index < count; ++index) {
    Quantity& quantity = plan.quantities[index];
    if (quantity.measure != Measure::since_last) continue;
    quantity.subject = add_running_total(quantity, plan.model);
    quantity.measure = Measure::series;

    Quantity before = quantity;
    before.measure = Measure::at;
    before.symbol = plan.model.graph->variable();
    before.argument = first_row_begins(plan.solve.times, plan.solve.start);
    all.push_back({index, plan.quantities.size()});
    plan.quantities.push_back(before);
  }
  return all;
}

void take_differences(const Batch& batch, const Totals& totals, std::size_t rows) {
  for (std::size_t point = 0; point < batch.count; ++point) {
    double previous = batch.results[totals.before][point];
    for (double& value : std::span(batch.results[totals.at_rows] + point * rows, rows)) {
      const double total = value;
      value = total - previous;
      previous = total;
    }
  }
}

}  // namespace

bool is_since_last(const Syntax& value) {
  return value.kind == Syntax::Kind::call && value.name == "since_last";
}

bool uses_since_last(const Syntax& value) {
  return is_since_last(value) || std::ranges::any_of(value.operands, uses_since_last);
}

Analysis analyse_with_since_last(Plan& plan) {
  const std::vector<Totals> all = replace_by_totals(plan);
  Analysis analysis = analyse(plan);
  analysis.make_worker = [make = analysis.make_worker, all, rows = plan.solve.times.size()] {
    return [solve = make(), all, rows](const Batch& batch) {
      solve(batch);
      for (const Totals& totals : all) take_differences(batch, totals, rows);
    };
  };
  return analysis;
}

}  // namespace episweep::fitting
