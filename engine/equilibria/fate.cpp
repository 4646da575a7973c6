#include "engine/equilibria/fate.hpp"

#include <algorithm>

#include "engine/equilibria/start.hpp"

namespace episweep {
namespace {

constexpr int most_fate_legs = 30;
constexpr double leg_growth = 3;

// How close is certain. Newton's method has led from there to this root and no other.
constexpr double closeness = 1e-2;  // of a positive value
constexpr double vanished = 1e-4;   // of the population, for a state that is zero in the root
// Where the end state depends on the path, as a final size does, nearly all of it must be run.
constexpr double spent = 1e-9;  // of the most that the state has held

Exprs initial_of(const Dynamics& dynamics) {
  return start_without(dynamics, Flags(dynamics.states.size()));
}

// What the roots at a point say of its time scales.
struct Outlook {
  double fastest_pull = 0;
  double slowest_rate = INFINITY;
  bool has_attractor = false;
};

}  // namespace

class FateFinder::Pursuit {
 public:
  Pursuit(const FateFinder& finder, const std::vector<RootFinder>& kinds,
          const Linearisation& linearisation, const Landscape& landscape)
      : finder_(finder),
        kinds_(kinds),
        linearisation_(linearisation),
        landscape_(landscape),
        pending_(linalg::first_indices(landscape.inputs.rows())),
        most_(finder.initial_at_(landscape.inputs)),
        low_(most_.rows(), most_.columns(), NAN),
        high_(low_),
        fates_{Indices(pending_.size(), kinds.size()), low_, std::vector<Status>(pending_.size())} {
    const Matrix pace = finder.pace_at_(landscape.inputs, most_);
    for (const std::size_t point : pending_) {
      const Outlook& outlook = outlooks_.emplace_back(outlook_at(point));
      const double least = 16 / (pace[point][0] > 0 ? pace[point][0] : 1);
      spans_.push_back(std::clamp(16 / outlook.fastest_pull, least,
                                  outlook.fastest_pull > 0 ? 1e3 * least : 4 * least));
    }
  }

  Fates run() && {
    for (int leg = 0; leg < most_fate_legs && !pending_.empty(); ++leg) run_leg();
    for (const std::size_t point : pending_) fates_.status[point] = Status::undecided;
    return std::move(fates_);
  }

 private:
  void run_leg() {
    std::vector<double> spans;
    for (const std::size_t point : pending_) spans.push_back(spans_[point]);
    legs_ = finder_.course_(landscape_.inputs.pick_rows(pending_), spans);
    for (std::size_t kind = 0; kind < kinds_.size(); ++kind) look_for(kind);

    Indices open;
    for (std::size_t leg = 0; leg < pending_.size(); ++leg) {
      const std::size_t point = pending_[leg];
      if (legs_.status[leg] != Status::ok) {
        const bool gave_up = legs_.status[leg] == Status::out_of_steps;
        fates_.status[point] = gave_up ? Status::undecided : legs_.status[leg];
      } else if (fates_.kinds[point] == kinds_.size() && !tends_to_none(leg)) {
        open.push_back(point);
        spans_[point] *= leg_growth;
        low_.set_row(point, legs_.low[leg]);
        high_.set_row(point, legs_.high[leg]);
        std::ranges::transform(most_[point], high_[point], most_[point].begin(), std::ranges::max);
      }
    }
    pending_ = std::move(open);
  }

  Outlook outlook_at(std::size_t point) const {
    Outlook outlook;
    for (std::size_t kind = 0; kind < kinds_.size(); ++kind) {
      outlook.has_attractor |= !is_isolated(kind, point);
      for (const std::size_t root : landscape_.roots[kind].by_point[point]) {
        const Leading& leading = landscape_.leading[kind][root];
        const double rate =
            std::abs(finder_.is_discrete_ ? std::log(leading.value) : leading.value);
        outlook.slowest_rate = std::fmin(outlook.slowest_rate, rate);
        outlook.has_attractor |= leading.stability != Stability::unstable;
        if (leading.stability != Stability::stable) continue;
        outlook.fastest_pull = std::fmax(outlook.fastest_pull, rate);
      }
    }
    return outlook;
  }

  // Without some strains more totals may hold, as S and R each do once an epidemic is over. The
  // roots then form a continuum.
  bool is_isolated(std::size_t kind, std::size_t point) const {
    const Flags& absent = kinds_[kind].support().absent();
    const auto shared = std::ranges::count_if(landscape_.totals[point], [&](const auto& total) {
      return !absent[finder_.active_[total.row]];
    });
    return std::ssize(landscape_.roots[kind].setting.totals[point]) <= shared;
  }

  void look_for(std::size_t kind) {
    Setting setting = landscape_.roots[kind].setting;
    Attempts attempts;
    Indices legs;
    for (std::size_t leg = 0; leg < pending_.size(); ++leg) {
      const std::size_t point = pending_[leg];
      const bool is_open = legs_.status[leg] == Status::ok && fates_.kinds[point] == kinds_.size();
      if (!is_open || !have_died_out(kind, leg)) continue;
      if (!is_isolated(kind, point)) setting.anchor.set_row(point, legs_.last[leg]);
      attempts.add(point, legs_.last[leg]);
      legs.push_back(leg);
    }
    kinds_[kind].support().solve(setting, attempts);

    Attempts close;
    std::vector<Totals> totals;
    for (std::size_t k = 0; k < legs.size(); ++k) {
      if (attempts.endings[k] != Ending::converged) continue;
      if (!has_kept_close(kinds_[kind].support(), attempts.states[k], legs[k])) continue;
      close.add(attempts.points[k], attempts.states[k]);
      totals.push_back(totals_without_strangers(legs[k]));
    }
    const std::vector<Leading> leading =
        linearisation_(landscape_.inputs.pick_rows(close.points), close.states, totals);
    for (std::size_t k = 0; k < leading.size(); ++k) {
      if (leading[k].status != Status::ok || leading[k].stability == Stability::unstable) continue;
      fates_.kinds[close.points[k]] = kind;
      fates_.states.set_row(close.points[k], close.states[k]);
    }
  }

  // Whether the strains that the kind lacks are tiny and falling.
  bool have_died_out(std::size_t kind, std::size_t leg) const {
    const std::size_t point = pending_[leg];
    const Support& support = kinds_[kind].support();
    const bool follows_path =
        !is_isolated(kind, point) || std::ranges::count(support.frozen(), true) > 0;
    return std::ranges::all_of(finder_.active_, [&](std::size_t i) {
      if (!support.absent()[i]) return true;
      const double size = landscape_.sizes[point][i];
      const double limit =
          follows_path ? spent * (most_[point][i] > 0 ? most_[point][i] : size) : vanished * size;
      const double high = legs_.high[leg][i];
      return high <= limit && (legs_.last[leg][i] < high || high <= 1e-12 * size);
    });
  }

  bool has_kept_close(const Support& support, std::span<const double> root, std::size_t leg) const {
    return std::ranges::all_of(support.states(), [&](std::size_t i) {
      const double room = root[i] != 0 ? closeness * std::abs(root[i])
                                       : vanished * landscape_.sizes[pending_[leg]][i];
      return legs_.high[leg][i] - root[i] <= room && root[i] - legs_.low[leg][i] <= room;
    });
  }

  // A strain that was never there cannot invade.
  bool is_stranger(std::size_t leg, std::size_t state) const {
    return finder_.is_carrier_[state] && most_[pending_[leg]][state] == 0 &&
           legs_.high[leg][state] == 0;
  }

  Totals totals_without_strangers(std::size_t leg) const {
    Totals totals = landscape_.totals[pending_[leg]];
    for (std::size_t k = 0; k < finder_.active_.size(); ++k) {
      if (is_stranger(leg, finder_.active_[k])) linearisation_.leave_out(k, totals);
    }
    return totals;
  }

  bool tends_to_none(std::size_t leg) const {
    const std::size_t point = pending_[leg];
    bool has_strangers = false;
    bool has_exploded = false;
    bool is_extinct = true;
    bool repeats = true;  // it covers the same range as on the leg before
    for (const std::size_t i : finder_.active_) {
      const double size = landscape_.sizes[point][i];
      const double low = legs_.low[leg][i];
      const double high = legs_.high[leg][i];
      has_strangers |= size > 0 && is_stranger(leg, i);
      has_exploded |= size > 0 && std::max(high, -low) > 1e20 * size;
      is_extinct &= std::max(high, -low) <= 1e-30 * size;
      const double room = 0.02 * (high - low) + 1e-5 * size;
      const bool is_invading = finder_.is_carrier_[i] && high > 1.05 * high_[point][i];
      repeats &= std::abs(high - high_[point][i]) <= room &&
                 std::abs(low - low_[point][i]) <= room && !is_invading;
    }
    const Outlook& outlook = outlooks_[point];
    if (has_exploded || is_extinct || !(outlook.has_attractor || has_strangers)) return true;
    return repeats && spans_[point] * outlook.slowest_rate > 100;
  }

  const FateFinder& finder_;
  const std::vector<RootFinder>& kinds_;
  const Linearisation& linearisation_;
  const Landscape& landscape_;

  Indices pending_;
  Legs legs_;  // a row for each pending point
  std::vector<Outlook> outlooks_;
  std::vector<double> spans_;
  Matrix most_;  // that each state has been seen to hold
  Matrix low_;   // on the leg before
  Matrix high_;
  Fates fates_;
};

FateFinder::FateFinder(const Plan& plan, const Dynamics& dynamics)
    : active_(dynamics.active),
      is_carrier_(dynamics.is_carrier),
      is_discrete_(dynamics.model.is_discrete),
      initial_at_(dynamics, initial_of(dynamics)),
      pace_at_(dynamics, Exprs{pace_of(dynamics, active_)}),
      course_(plan, initial_of(dynamics)) {}

Fates FateFinder::operator()(const std::vector<RootFinder>& kinds,
                             const Linearisation& linearisation, const Landscape& landscape) const {
  return Pursuit(*this, kinds, linearisation, landscape).run();
}

}  // namespace episweep
