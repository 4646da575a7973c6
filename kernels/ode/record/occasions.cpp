// The first and the last time at which one condition holds.
#include "kernels/ode/crossing.hpp"
#include "kernels/ode/record/backlog.hpp"
#include "kernels/ode/record/window.hpp"

namespace episweep::ode {
namespace {

class Occasions : public Recorder {
 public:
  explicit Occasions(const Recording& recording)
      : window_(recording),
        crossing_(recording.first().subject, select(recording.first().subject, 1, 0),
                  recording.path, recording.builder, recording.watch),
        reach_(recording.path.step.reach) {
    const auto& [problem, probes, path, builder, watch] = recording;
    for (const std::size_t i : probes) wanted_.emplace_back(i, problem.probes[i].kind);
    const Step& step = path.step;

    Program here;
    now_ = builder.store(select(path.restarted(recording.first().subject), step.t_new, NAN), here);
    here_ = builder.compile(here);

    Program timing;
    for (const Crossing::Change& change : crossing_.changes) {
      const Expr theta = select(change.held_before, change.before, change.after);
      changes_.push_back(builder.store(select(change.found, step.t + theta * step.h, NAN), timing));
    }
    // Rounding can hide a change at the very end from the search, so that end counts too.
    const Expr holds = path.restarted(recording.first().subject);
    const Expr end = select(both(holds, 1 <= reach_), step.t_new, NAN);
    changes_.push_back(builder.store(end, timing));
    timing_ = builder.compile(timing);

    Exprs reads = crossing_.reads;
    reads.insert(reads.end(), {step.t, step.h, end});
    backlog_ = Backlog(reads, builder);
  }

  std::unique_ptr<Recorder> clone() const override { return std::make_unique<Occasions>(*this); }

  void start(Block& block, const Lanes& fresh) override {
    for (const Lane lane : fresh) {
      for (const auto& [probe, kind] : wanted_)
        block.batch->results[probe][block.points[lane]] = NAN;
    }
  }

  void look_inside(Block& block, const Lanes& stepped) override {
    for (const Lane lane : stepped) {
      const bool is_suspect =
          block.at(crossing_.is_suspected, lane) != 0 || block.at(reach_, lane) < 1;
      if (!is_suspect || !window_.holds_step(block, lane)) continue;
      backlog_.add(block, lane, block.points[lane]);
      if (backlog_.is_full()) finish(block);
    }
  }

  void arrive(Block& block, const Lanes& stopped) override {
    note(block, stopped, &Window::holds_step);
  }
  void settle(Block& block, const Lanes& stopped) override {
    note(block, stopped, &Window::holds_end);
  }

  void finish(Block& block) override {
    crossing_.locate(backlog_.packs());
    timing_(backlog_.packs());
    for (std::size_t i = 0; i < backlog_.tags.size(); ++i) {
      for (const Variable& time : changes_) held_at(backlog_.at(time, i), backlog_.tags[i], block);
    }
    backlog_.tags.clear();
  }

 private:
  void note(Block& block, const Lanes& stopped, bool (Window::*holds)(Block&, Lane) const) {
    here_(block.packs_of(stopped));
    for (const Lane lane : stopped) {
      if ((window_.*holds)(block, lane)) held_at(block.at(now_, lane), block.points[lane], block);
    }
  }

  // A NaN stands for no time, and loses to any.
  void held_at(double time, std::size_t point, Block& block) const {
    for (const auto& [probe, kind] : wanted_) {
      double& result = block.batch->results[probe][point];
      result = kind == Probe::Kind::first_time ? std::fmin(result, time) : std::fmax(result, time);
    }
  }

  Window window_;
  Crossing crossing_;
  Variable reach_;
  std::vector<std::pair<std::size_t, Probe::Kind>> wanted_;
  Variable now_;
  std::vector<Variable> changes_;
  Kernel here_;
  Kernel timing_;
  Backlog backlog_;  // tagged with points
};

}  // namespace

std::unique_ptr<Recorder> record_occasions(const Recording& recording) {
  return std::make_unique<Occasions>(recording);
}

}  // namespace episweep::ode
