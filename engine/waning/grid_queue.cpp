#include <deque>

#include "engine/waning/halving.hpp"
#include "engine/waning/queue.hpp"

namespace episweep {
namespace {

using lanes::Status;

constexpr std::size_t most_at_once = 32;
constexpr double bytes_at_once = 64e6;
constexpr double most_halved_steps = 4e6;

class GridQueue : public Queue {
 public:
  GridQueue(const Variant& variant, GridScheme scheme)
      : variant_(variant),
        table_(variant),
        grids_(scheme),
        solve_(variant.solver->make_worker(
            [this](std::span<const double> questions, std::span<double> answers) {
              slots_[static_cast<std::size_t>(questions[0])].answer(questions, answers);
            })) {}

  void add(const ReadyPoint& ready, const lanes::Batch& batch) override {
    Point point{ready.index, {ready.inputs.begin(), ready.inputs.end()}, {}, ready.span};
    point.inputs.resize(variant_.input_count);
    for (std::size_t w = 0; w < variant_.forms.size(); ++w) {
      if (variant_.forms[w].kind == Form::Kind::grid) point.parts.push_back(ready.circumstances[w]);
    }
    if (variant_.step_tolerance > 0) {
      point.span.step = first_grid_step(point.parts, point.span.until - point.span.start);
    }
    waiting_.push_back(std::move(point));
    if (waiting_.size() == most_at_once) finish(batch);
  }

  void finish(const lanes::Batch& batch) override {
    while (!waiting_.empty() && !batch.is_stopped()) {
      std::vector<Point> points = take_some(batch);
      solve(points, batch);
      for (std::size_t row = 0; row < points.size(); ++row) {
        Point& point = points[row];
        if (variant_.step_tolerance == 0 || point.halving.accepts(variant_, table_, row)) {
          deliver(variant_, table_, row, batch, point.index);
          last_step_ = point.span.step;
        } else {
          point.span.step /= 2;
          waiting_.push_back(std::move(point));
        }
      }
    }
    waiting_.clear();
  }

  double last_step() const override { return last_step_; }

 private:
  struct Point {
    std::size_t index = 0;
    std::vector<double> inputs;
    std::vector<Circumstance> parts;
    GridSpan span;
    Halving halving;
  };

  // As many as fit in memory together. Those that cannot be solved at all get their status.
  std::vector<Point> take_some(const lanes::Batch& batch) {
    const double most_steps = variant_.step_tolerance > 0 ? most_halved_steps : most_grid_steps;
    std::vector<Point> points;
    for (double total = 0; total < bytes_at_once && !waiting_.empty(); waiting_.pop_front()) {
      Point& point = waiting_.front();
      const GridSpan& span = point.span;
      double bytes = 0;
      for (const Circumstance& part : point.parts) bytes += grid_bytes(part, span, grids_.scheme());
      if (!(span.step > 0 && span.until >= span.start &&
            std::isfinite(span.step + span.until - span.start))) {
        batch.status[point.index] = Status::bad_span;
      } else if (span.step_count() > most_steps || bytes > grid_bytes_allowed()) {
        batch.status[point.index] = Status::out_of_steps;
      } else {
        total += bytes;
        points.push_back(std::move(point));
      }
    }
    return points;
  }

  void solve(std::vector<Point>& points, const lanes::Batch& batch) {
    table_.clear();
    for (Point& point : points) {
      point.inputs.end()[-2] = point.span.step;
      point.inputs.end()[-1] = static_cast<double>(slots_.size());
      const GridPoint& slot = slots_.emplace_back(point.parts, point.span, grids_);
      for (std::size_t part = 0; part < point.parts.size(); ++part) {
        if (const auto input = variant_.grid_parts[part])
          point.inputs[*input] = slot.built_up(part);
      }
      table_.add(point.inputs);
    }
    solve_(table_.batch(batch.stop));
    for (std::size_t row = 0; row < points.size(); ++row) {
      if (slots_[row].status() != Status::ok) table_.status[row] = slots_[row].status();
    }
    slots_.clear();
  }

  const Variant& variant_;
  PointTable table_;
  AgeGrids grids_;
  lanes::Worker solve_;
  std::deque<Point> waiting_;
  std::deque<GridPoint> slots_;  // one for each row of the table
  double last_step_ = NAN;
};

}  // namespace

std::unique_ptr<Queue> make_grid_queue(const Variant& variant, GridScheme scheme) {
  return std::make_unique<GridQueue>(variant, scheme);
}

}  // namespace episweep
