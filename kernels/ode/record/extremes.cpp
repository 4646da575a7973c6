// Peaks and troughs of one subject.
#include "kernels/ode/record/backlog.hpp"
#include "kernels/ode/record/relief.hpp"
#include "kernels/ode/record/window.hpp"
#include "kernels/ode/search.hpp"

namespace episweep::ode {
namespace {

// Near a steady state, an explicit method rings at a few times its tolerance.
constexpr double ripple_tolerances = 10;

class Extremes : public Recorder {
 public:
  explicit Extremes(const Recording& recording)
      : window_(recording),
        reach_(recording.path.step.reach),
        ripple_{ripple_tolerances * recording.problem.settings.rtol,
                ripple_tolerances * recording.problem.settings.atol.value_or(0)} {
    const auto& [problem, probes, path, builder, watch] = recording;
    for (const std::size_t i : probes) {
      Wanted& wanted = wanted_.emplace_back(Wanted{i, problem.probes[i].kind});
      if (const auto& rank = problem.probes[i].argument)
        wanted.rank = builder.store(*rank, watch.start);
    }
    const Expr subject = recording.first().subject;
    Program knot;
    time_ = builder.store(path.step.time, knot);
    value_ = builder.store(subject, knot);
    depth_ = builder.store(path.depth(subject), knot);
    here_ = builder.compile({knot.targets, path.restarted(knot.values)});

    Exprs reads = knot.values = path.inside(knot.values);
    const Expr turn = path.has_corners ? watch_corners(subject, recording)
                                       : watch_slope(subject, recording, reads);
    refine_.then(builder.compile(followed_by(Program().set(path.step.theta, turn), knot)));
    backlog_ = Backlog(reads, builder);
  }

  std::unique_ptr<Recorder> clone() const override { return std::make_unique<Extremes>(*this); }

  void start(Block& block, const Lanes& fresh) override {
    reliefs_.resize(block.batch->count);
    ranks_.resize(block.batch->count * wanted_.size());
    for (const Lane lane : fresh) {
      const std::size_t point = started_.emplace_back(block.points[lane]);
      reliefs_[point] = {};
      for (std::size_t k = 0; k < wanted_.size(); ++k) {
        block.batch->results[wanted_[k].probe][point] = NAN;
        if (const auto& rank = wanted_[k].rank) {
          ranks_[point * wanted_.size() + k] = block.at(*rank, lane);
        }
      }
    }
  }

  void look_inside(Block& block, const Lanes& stepped) override {
    for (const Lane lane : stepped) {
      const bool is_suspect = block.at(has_turned_, lane) != 0 || block.at(reach_, lane) < 1;
      if (!is_suspect || !window_.holds_step(block, lane)) continue;
      backlog_.add(block, lane, knots_.size());
      knots_.emplace_back(block.points[lane], Knot());
      if (backlog_.is_full()) flush(block);
    }
  }

  void arrive(Block& block, const Lanes& stopped) override {
    note(block, stopped, &Window::holds_step);
  }
  void settle(Block& block, const Lanes& stopped) override {
    note(block, stopped, &Window::holds_end);
  }

  void finish(Block& block) override {
    flush(block);
    for (const std::size_t point : started_) {
      const Relief& relief = reliefs_[point];
      for (const Wanted& wanted : wanted_) {
        double& result = block.batch->results[wanted.probe][point];
        if (!wanted.rank) result = answer(wanted.kind, relief, relief.highest);
        if (relief.is_undefined || relief.is_empty) result = NAN;
      }
    }
    started_.clear();
  }

 private:
  struct Wanted {
    std::size_t probe = 0;
    Probe::Kind kind = Probe::Kind::peak;
    std::optional<Variable> rank;
  };

  static double answer(Probe::Kind kind, const Relief& relief, const Knot& peak) {
    switch (kind) {
      case Probe::Kind::peak: return peak.value;
      case Probe::Kind::peak_time: return peak.time;
      case Probe::Kind::trough: return relief.lowest.value;
      case Probe::Kind::trough_time: return relief.lowest.time;
      default: return relief.peak_count;
    }
  }

  // Each of these two returns the `theta` of the turn.
  Expr watch_slope(Expr subject, const Recording& recording, Exprs& reads) {
    const auto& [problem, probes, path, builder, watch] = recording;
    const Expr direction = path.direction(subject);
    const auto rises =
        watch.follow(path.restarted(direction > 0), path.at_end(direction > 0), builder);
    has_turned_ = watch.raise(rises.after - rises.before, builder);

    const Search search(path.inside(direction > 0), path.inside(direction), path, builder);
    refine_.then(builder.compile(Program().set(search.low, 0).set(search.high, reach_)))
        .then(search);
    reads.insert(reads.end(), {path.inside(direction), reach_});
    return search.root;
  }

  Expr watch_corners(Expr subject, const Recording& recording) {
    const auto& [problem, probes, path, builder, watch] = recording;
    const Expr now = path.at_end(subject);
    const Expr before = watch.follow(now, now, builder).before;
    const auto sign = watch.follow(0, (now > before) - (now < before), builder);
    has_turned_ = watch.raise(sign.after - sign.before, builder);
    return 0;
  }

  void note(Block& block, const Lanes& stopped, bool (Window::*holds)(Block&, Lane) const) {
    constexpr std::size_t most_knots = 1024;
    here_(block.packs_of(stopped));
    for (const Lane lane : stopped) {
      if (!(window_.*holds)(block, lane)) continue;
      knots_.emplace_back(block.points[lane], Knot{block.at(time_, lane), block.at(value_, lane),
                                                   block.at(depth_, lane)});
    }
    if (knots_.size() > most_knots) flush(block);
  }

  void flush(Block& block) {
    refine_(backlog_.packs());
    for (std::size_t i = 0; i < backlog_.tags.size(); ++i) {
      knots_[backlog_.tags[i]].second = {backlog_.at(time_, i), backlog_.at(value_, i),
                                         backlog_.at(depth_, i)};
    }
    for (const auto& [point, knot] : knots_) {
      Relief& relief = reliefs_[point];
      if (!relief.add(knot, ripple_)) continue;
      for (std::size_t k = 0; k < wanted_.size(); ++k) {
        if (!wanted_[k].rank || ranks_[point * wanted_.size() + k] != relief.peak_count) continue;
        block.batch->results[wanted_[k].probe][point] =
            answer(wanted_[k].kind, relief, relief.latest_peak);
      }
    }
    backlog_.tags.clear();
    knots_.clear();
  }

  Window window_;
  Variable reach_;
  Relief::Ripple ripple_;
  std::vector<Wanted> wanted_;
  Variable has_turned_;
  Variable time_;
  Variable value_;
  Variable depth_;
  Kernel here_;
  Kernel refine_;

  Backlog backlog_;                                  // tagged with positions in `knots_`
  std::vector<std::pair<std::size_t, Knot>> knots_;  // with their points, in the order met
  std::vector<std::size_t> started_;
  std::vector<Relief> reliefs_;  // by point
  std::vector<double> ranks_;    // by point, then as `wanted_`
};

}  // namespace

std::unique_ptr<Recorder> record_extremes(const Recording& recording) {
  return std::make_unique<Extremes>(recording);
}

}  // namespace episweep::ode
