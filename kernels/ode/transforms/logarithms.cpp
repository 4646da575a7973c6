#include "kernels/ode/transforms/logarithms.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "kernels/expr/factor.hpp"

namespace episweep::ode {
namespace {

using Members = std::vector<std::size_t>;

constexpr double deep = 1e-100;
constexpr double log_of_zero = -1e300;  // finite, so that sums with it stay numbers

// The values over `scale`, once each member is `scale` times its own symbol.
std::vector<std::optional<Expr>> per_scale(const System& system, const Members& members,
                                           const Exprs& values, Expr scale) {
  expr::Substitution scaled;
  for (const std::size_t i : members) {
    scaled.set(system.states[i].symbol, scale * system.states[i].symbol);
  }
  return expr::factor_out(scaled(values), scale);
}

Exprs pick(const System& system, const Members& members, Expr State::*field) {
  Exprs values;
  for (const std::size_t i : members) values.push_back(system.states[i].*field);
  return values;
}

// With none marked, any positive state that does more than decay.
Members candidates(const System& system) {
  const bool are_marked = std::ranges::any_of(system.states, &State::is_seed);
  Members members;
  for (std::size_t i = 0; i < system.states.size(); ++i) {
    const State& state = system.states[i];
    const bool is_positive =
        state.is_nonnegative || (state.initial.is_constant() && state.initial.constant() > 0);
    const bool is_likely = is_positive && !state.rate.is(expr::Op::negate);
    if (!state.rate.is(0) && (are_marked ? state.is_seed : is_likely)) members.push_back(i);
  }
  return members;
}

// The smallest sets that take nothing from outside while they are small.
std::vector<Members> closed_sets(const System& system, Members members) {
  const Expr scale = system.graph->variable();
  Exprs linear;
  for (std::size_t before = 0; before != members.size();) {
    before = members.size();
    const auto rates = per_scale(system, members, pick(system, members, &State::rate), scale);
    Members kept;
    linear.clear();
    for (std::size_t k = 0; k < rates.size(); ++k) {
      if (!rates[k]) continue;
      kept.push_back(members[k]);
      linear.push_back(*rates[k]);
    }
    members = kept;
  }
  linear = expr::Substitution().set(scale, 0)(linear);

  std::unordered_map<const expr::Node*, std::size_t> positions;
  for (const std::size_t i : members) {
    positions.emplace(system.states[i].symbol.node(), positions.size());
  }
  Members labels(members.size());
  std::iota(labels.begin(), labels.end(), 0);
  for (std::size_t k = 0; k < members.size(); ++k) {
    for (const expr::Node* node : expr::nodes_under({&linear[k], 1})) {
      const auto source = positions.find(node);
      if (source == positions.end() || labels[source->second] == labels[k]) continue;
      std::ranges::replace(labels, std::size_t{labels[source->second]}, std::size_t{labels[k]});
    }
  }
  std::map<std::size_t, Members> by_label;
  for (std::size_t k = 0; k < members.size(); ++k) by_label[labels[k]].push_back(members[k]);
  std::vector<Members> sets;
  sets.reserve(by_label.size());
  for (auto& [label, set] : by_label) sets.push_back(std::move(set));
  return sets;
}

// One set, as its states are replaced. Each z keeps the symbol and the position of its x.
class Scaling {
 public:
  Scaling(Prepared& problem, Members members)
      : problem_(problem), system_(problem.system), members_(std::move(members)) {
    const auto is_nonnegative = [&](std::size_t i) { return system_.states[i].is_nonnegative; };
    const bool has_nonnegative = std::ranges::any_of(members_, is_nonnegative);
    for (const std::size_t i : members_)
      weights_.emplace_back(is_nonnegative(i) || !has_nonnegative);
  }

  void apply() {
    const Expr scale = system_.graph->variable();
    const auto rates = per_scale(system_, members_, pick(system_, members_, &State::rate), scale);
    if (!std::ranges::all_of(rates, &std::optional<Expr>::has_value)) return;
    const auto typical =
        per_scale(system_, members_, pick(system_, members_, &State::typical_size), scale);
    const Exprs symbols = pick(system_, members_, &State::symbol);
    const Exprs initial = pick(system_, members_, &State::initial);

    // The starting values stay exact: they go into the z, or into the unit of a set of one.
    level_ = is_single() ? members_[0] : system_.states.size();
    if (is_single()) unit_ = select(initial[0] > deep, initial[0], 1);
    if (!is_single()) system_.states.push_back({.symbol = system_.graph->variable()});
    size_ = exp(system_.states[level_].symbol);
    expr::Substitution plain;
    for (const Expr z : symbols) plain.set(z, size_ * (is_single() ? unit_ : z));
    transform(moving_places(problem_), plain);
    show_zero_as_infinitely_deep();

    expr::Substitution sized = expr::Substitution().set(scale, unit_ * size_);
    if (is_single()) sized.set(symbols[0], 1);
    Exprs changes;
    for (const auto& rate : rates) changes.push_back(rate.value_or(0));
    changes = sized(changes);
    const Expr growth = is_single() ? changes[0] : total(changes) / total(symbols);
    for (std::size_t k = 0; k < members_.size(); ++k) {
      State& state = system_.states[members_[k]];
      state.rate = changes[k] - growth * symbols[k];
      state.typical_size = sized(typical[k].value_or(0));
    }
    system_.states[level_] = {
        .symbol = system_.states[level_].symbol, .rate = growth, .is_logarithm = true};
    for (const auto& [i, value] : encode(initial, true)) system_.states[i].initial = value;
    for (Event& event : system_.events) rewrite(event, plain(symbols));
  }

 private:
  using Values = std::vector<std::pair<std::size_t, Expr>>;

  bool is_single() const { return members_.size() == 1; }

  void show_zero_as_infinitely_deep() const {
    const Expr level = log(size_);
    std::vector<Expr*> samples;
    for (Probe& probe : problem_.probes) {
      if (is_sample(probe)) samples.push_back(&probe.subject);
    }
    transform(samples,
              expr::Substitution().set(level, select(level < log_of_zero / 2, -INFINITY, level)));
  }

  Expr total(const Exprs& values) const {
    return std::inner_product(values.begin(), values.end(), weights_.begin(), Expr(0));
  }

  // Exact where the value itself would underflow, if it is visibly a multiple of the set's size.
  Expr logarithm(Expr value) const {
    if (value.is(expr::Op::max) && value.operand(0).is(0)) value = value.operand(1);
    const std::optional<Expr> multiple = expr::factor_out(value, size_);
    const Expr exact = multiple ? log(size_) + log(max(0, *multiple)) : log(value);
    return max(log_of_zero, select(value < 0, log_of_zero, exact));
  }

  Values encode(const Exprs& values, bool is_start) const {
    if (is_single()) {
      const Expr level = logarithm(values[0]) - log(unit_);
      return {{level_, is_start ? select(values[0] > deep, 0, level) : level}};
    }
    const Expr is_deep = total(values) <= deep;
    Exprs levels;
    Expr highest = log_of_zero;
    for (std::size_t k = 0; k < values.size(); ++k) {
      levels.push_back(weights_[k].is(0) ? -INFINITY : logarithm(values[k]));
      highest = max(highest, levels.back());
    }
    Values encoded{{level_, select(is_deep, highest, 0)}};
    for (std::size_t k = 0; k < values.size(); ++k) {
      encoded.emplace_back(members_[k], select(is_deep, exp(levels[k] - highest), values[k]));
    }
    return encoded;
  }

  void rewrite(Event& event, Exprs values) const {
    const std::size_t touched = std::erase_if(event.set, [&](const auto& change) {
      const auto member = std::ranges::find(members_, change.first);
      if (member != members_.end()) values[member - members_.begin()] = change.second;
      return member != members_.end();
    });
    if (touched > 0) std::ranges::copy(encode(values, false), std::back_inserter(event.set));
  }

  Prepared& problem_;
  System& system_;
  Members members_;
  Exprs weights_;          // 1 for the members whose sum is the set's size
  std::size_t level_ = 0;  // the state L
  Expr size_;              // e^L
  Expr unit_ = 1;
};

}  // namespace

void take_logarithms(Prepared& problem) {
  for (Members& set : closed_sets(problem.system, candidates(problem.system))) {
    Scaling(problem, std::move(set)).apply();
  }
}

}  // namespace episweep::ode
