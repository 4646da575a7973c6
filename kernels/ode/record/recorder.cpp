#include "kernels/ode/record/recorder.hpp"

#include <algorithm>

#include "kernels/ode/transforms/prepared.hpp"

namespace episweep::ode {
namespace {

bool is_occasion(const Probe& probe) {
  return probe.kind == Probe::Kind::first_time || probe.kind == Probe::Kind::last_time;
}

bool are_same(const std::optional<Expr>& a, const std::optional<Expr>& b) {
  return a && b ? a->same_as(*b) : !a && !b;
}

bool share_a_recorder(const Probe& a, const Probe& b) {
  if (is_sample(a) || is_sample(b)) return a.kind == b.kind && are_same(a.argument, b.argument);
  return is_occasion(a) == is_occasion(b) && a.subject.same_as(b.subject) &&
         are_same(a.from, b.from) && are_same(a.to, b.to);
}

}  // namespace

std::vector<std::unique_ptr<Recorder>> make_recorders(const Problem& problem, const Path& path,
                                                      Builder& builder, Watch& watch) {
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t i = 0; i < problem.probes.size(); ++i) {
    const auto group = std::ranges::find_if(groups, [&](const auto& members) {
      return share_a_recorder(problem.probes[members.front()], problem.probes[i]);
    });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(i);
  }
  std::vector<std::unique_ptr<Recorder>> recorders;
  for (const auto& group : groups) {
    const Recording recording{problem, group, path, builder, watch};
    recorders.push_back(is_sample(recording.first())     ? record_samples(recording)
                        : is_occasion(recording.first()) ? record_occasions(recording)
                                                         : record_extremes(recording));
  }
  return recorders;
}

}  // namespace episweep::ode
