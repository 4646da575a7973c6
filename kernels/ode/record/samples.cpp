// Values at given times: `initial`, `final`, `at` and `series`.
#include <algorithm>
#include <cmath>

#include "kernels/ode/record/recorder.hpp"

namespace episweep::ode {
namespace {

class Samples : public Recorder {
 public:
  explicit Samples(const Recording& recording)
      : probes_(recording.probes),
        t_new_(recording.path.step.t_new),
        h_(recording.path.step.h),
        reach_(recording.path.step.reach),
        taken_(recording.builder.store(0, recording.watch.start)) {
    const auto& [problem, probes, path, builder, watch] = recording;
    const Probe::Kind kind = recording.first().kind;
    if (kind == Probe::Kind::series) times_ = problem.times;
    width_ = kind == Probe::Kind::series ? times_.size() : 1;
    const Expr only_time =
        kind == Probe::Kind::initial ? problem.system.start : problem.system.until;
    due_ = builder.store(recording.first().argument.value_or(only_time), watch.start);

    Program values;
    for (const std::size_t i : probes) {
      values_.push_back(builder.store(problem.probes[i].subject, values).row);
    }
    here_ = builder.compile({values.targets, path.restarted(values.values)});
    if (kind == Probe::Kind::initial || kind == Probe::Kind::final) return;

    const Step& step = path.step;
    watch.alarms.push_back(due_ < step.t_new);
    // The time is given as asked for, since one rebuilt from `theta` could miss `t >= 10`.
    const Program place = Program().set(step.theta, max(0, (due_ - step.t) / step.h));
    const Exprs inside = expr::Substitution(path.inside).set(step.time, due_)(values.values);
    inside_ = builder.compile(followed_by(place, {values.targets, inside}));
  }

  std::unique_ptr<Recorder> clone() const override { return std::make_unique<Samples>(*this); }

  void start(Block& block, const Lanes& fresh) override {
    for (const Lane lane : fresh) {
      for (const std::size_t probe : probes_) {
        std::fill_n(block.batch->results[probe] + block.points[lane] * width_, width_, NAN);
      }
      if (width_ == 0 || !times_.empty()) move_to(0, block, lane);
      const double start = block.at(t_new_, lane);
      while (is_before(block.at(due_, lane), start)) move_on(block, lane);
    }
  }

  void look_inside(Block& block, const Lanes& stepped) override {
    if (inside_.empty()) return;
    take(block, stepped, inside_, [&](Lane lane) {
      const double cut = (1 - block.at(reach_, lane)) * block.at(h_, lane);
      return is_before(block.at(due_, lane), block.at(t_new_, lane) - cut);
    });
  }

  void settle(Block& block, const Lanes& stopped) override {
    take(block, stopped, here_, [&](Lane lane) {
      const double now = block.at(t_new_, lane);
      return block.at(due_, lane) <= now + time_slack * std::abs(now);
    });
  }

 private:
  static bool is_before(double time, double other) {
    return time < other - time_slack * std::abs(other);
  }

  void move_to(std::size_t position, Block& block, Lane lane) const {
    block.at(taken_, lane) = static_cast<double>(position);
    block.at(due_, lane) = position < times_.size() ? times_[position] : INFINITY;
  }

  void move_on(Block& block, Lane lane) const {
    move_to(static_cast<std::size_t>(block.at(taken_, lane)) + 1, block, lane);
  }

  // One long step may hold many samples.
  template <class IsDue>
  void take(Block& block, const Lanes& some, const Kernel& evaluate, IsDue is_due) {
    waiting_.clear();
    std::ranges::copy_if(some, std::back_inserter(waiting_), is_due);
    while (!waiting_.empty()) {
      evaluate(block.packs_of(waiting_));
      std::erase_if(waiting_, [&](Lane lane) {
        const auto position = static_cast<std::size_t>(block.at(taken_, lane));
        for (std::size_t k = 0; k < probes_.size(); ++k) {
          block.batch->results[probes_[k]][block.points[lane] * width_ + position] =
              block.at(values_[k], lane);
        }
        move_to(position + 1, block, lane);
        return !is_due(lane);
      });
    }
  }

  std::vector<std::size_t> probes_;
  std::vector<double> times_;  // empty if each lane has one time of its own
  std::size_t width_ = 1;
  Variable t_new_;
  Variable h_;
  Variable reach_;
  Variable taken_;
  Variable due_;
  std::vector<Row> values_;
  Kernel here_;
  Kernel inside_;
  Lanes waiting_;
};

}  // namespace

std::unique_ptr<Recorder> record_samples(const Recording& recording) {
  return std::make_unique<Samples>(recording);
}

}  // namespace episweep::ode
