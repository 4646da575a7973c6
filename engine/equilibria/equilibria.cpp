#include "engine/equilibria/equilibria.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/equilibria/fate.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

bool follows_fate(const Quantity& quantity) {
  return quantity.measure == Measure::reached || quantity.measure == Measure::settled;
}

bool needs_eigenvalue(const Quantity& quantity) {
  return quantity.measure == Measure::stability || quantity.measure == Measure::eigenvalue ||
         quantity.measure == Measure::period;
}

void require_constant_rules(const Dynamics& dynamics, const Quantity& asked) {
  const Model& model = dynamics.model;
  const std::string cure = "or look at the end of a long run: `mean(I, from = ...)`";
  if (!model.events.empty()) {
    throw InputError(asked.place, "equilibria have no meaning in a study with [[events]]",
                     "put this output in a study without them, " + cure);
  }
  expr::Dependence is_timed({&model.time, 1});
  for (const std::size_t i : dynamics.active) {
    if (!is_timed(dynamics.changes[i])) continue;
    throw InputError(
        asked.place,
        fmt::format("the model has no equilibria, since the rate of `{}` depends on `t`",
                    model.states[i].name),
        "use a parameter in place of what changes with time, " + cure);
  }
}

// Listing `I` but not `E` asks for an equilibrium that can never exist.
void warn_of_unlisted(const Dynamics& dynamics, const NamedEquilibrium& named,
                      std::vector<Diagnostic>& warnings) {
  const Model& model = dynamics.model;
  const auto is_listed = [&](std::size_t i) { return std::ranges::count(named.positive, i) > 0; };
  Flags is_unlisted(model.states.size());
  for (std::size_t i = 0; i < is_unlisted.size(); ++i) {
    is_unlisted[i] = model.states[i].is_infected && !is_listed(i);
  }
  // Those who have recovered from the unlisted alone are not there either.
  Flags is_zero = is_unlisted;
  for (const bool is_from_unlisted : {true, false}) {
    for (const Flow& flow : model.flows) {
      if (!flow.to || model.states[*flow.to].is_infected) continue;
      if ((flow.from && is_unlisted[*flow.from]) == is_from_unlisted)
        is_zero[*flow.to] = is_from_unlisted;
    }
  }
  const Exprs changes = dynamics.without(is_zero, dynamics.changes);
  expr::Dependence is_fed(pick(dynamics.states, named.positive));
  for (const std::size_t i : indices_of(is_unlisted)) {
    if (!is_fed(changes[i])) continue;
    warnings.push_back(
        {named.place,
         fmt::format("`{}` needs `{}` to be zero, but those it lists give rise to it", named.name,
                     model.states[i].name),
         "list every infected compartment that is positive there"});
    return;
  }
}

// With none named, `settled` looks for a state with no infection, or with all of it.
std::vector<Indices> kinds_of(const Model& model) {
  std::vector<Indices> kinds;
  for (const NamedEquilibrium& named : model.equilibria) kinds.push_back(named.positive);
  if (!kinds.empty()) return kinds;
  Indices infected = linalg::first_indices(model.states.size());
  std::erase_if(infected, [&](std::size_t i) { return !model.states[i].is_infected; });
  return infected.empty() ? std::vector<Indices>(1) : std::vector<Indices>{{}, infected};
}

class Equilibria {
 public:
  Equilibria(const Plan& plan, const Dynamics& dynamics, std::vector<Quantity> asked)
      : asked_(std::move(asked)),
        named_count_(plan.model.equilibria.size()),
        disease_free_(plan, dynamics, DiseaseFree::Given::run_to_rest),
        all_changes_at_(dynamics, Exprs{expr::sum(pick(dynamics.changes, dynamics.active))}) {
    const bool has_fate = std::ranges::any_of(asked_, follows_fate);
    if (has_fate) find_fates_.emplace(plan, dynamics);
    if (has_fate || std::ranges::any_of(asked_, needs_eigenvalue)) {
      find_totals_.emplace(dynamics, dynamics.active);
      linearisation_.emplace(dynamics, dynamics.active);
    }
    const std::vector<Indices> kinds = kinds_of(plan.model);
    for (std::size_t kind = 0; kind < kinds.size(); ++kind) add_kind(dynamics, kind, kinds[kind]);
    Exprs subjects;
    for (const Quantity& quantity : asked_) subjects.push_back(quantity.subject);
    subjects_at_.emplace(dynamics, subjects);
  }

  void operator()(const Matrix& inputs, Answers& answers) const {
    const Rest rest = disease_free_(inputs);
    report_faults(inputs, rest, answers);
    Landscape landscape{inputs, rest.sizes, {}, {}, {}};
    if (find_totals_) landscape.totals = (*find_totals_)(inputs, rest.sizes);
    for (std::size_t k = 0; k < finders_.size(); ++k) {
      landscape.roots.push_back(finders_[k](inputs, rest));
      landscape.leading.push_back(classify(k, landscape));
      answer_for(k, landscape, answers);
    }
    if (find_fates_)
      answer_fates((*find_fates_)(finders_, *linearisation_, landscape), inputs, answers);
  }

 private:
  struct Kind {
    std::size_t index = 0;  // among the model's
    bool needs_eigenvalues = false;
  };

  void add_kind(const Dynamics& dynamics, std::size_t index, const Indices& positive) {
    bool is_used = find_fates_.has_value();
    Kind kind{index, is_used};
    bool is_counted = false;
    for (const Quantity& quantity : asked_) {
      if (quantity.equilibrium != index) continue;
      is_used = true;
      kind.needs_eigenvalues |= needs_eigenvalue(quantity);
      is_counted |= quantity.measure == Measure::equilibrium_count;
    }
    if (!is_used) return;
    kinds_.push_back(kind);
    finders_.emplace_back(dynamics, positive, is_counted);
  }

  // A search would find nothing at these points, and must not call that `absent`.
  void report_faults(const Matrix& inputs, const Rest& rest, Answers& answers) const {
    const Matrix changes = all_changes_at_(inputs, rest.sizes);
    for (std::size_t point = 0; point < inputs.rows(); ++point) {
      if (rest.status[point] != Status::no_rest_state) answers.report(point, rest.status[point]);
      if (!std::isfinite(changes[point][0])) answers.report(point, Status::not_finite);
    }
  }

  std::vector<Leading> classify(std::size_t k, const Landscape& landscape) const {
    const Roots& roots = landscape.roots[k];
    if (!kinds_[k].needs_eigenvalues) return std::vector<Leading>(roots.states.rows());
    Indices owners(roots.states.rows());
    std::vector<Totals> totals(owners.size());
    for (std::size_t point = 0; point < roots.by_point.size(); ++point) {
      for (const std::size_t root : roots.by_point[point]) {
        owners[root] = point;
        totals[root] = landscape.totals[point];
      }
    }
    return (*linearisation_)(landscape.inputs.pick_rows(owners), roots.states, totals);
  }

  void answer_for(std::size_t k, const Landscape& landscape, Answers& answers) const {
    const Roots& roots = landscape.roots[k];
    Matrix states(landscape.inputs.rows(), landscape.sizes.columns());
    for (std::size_t point = 0; point < states.rows(); ++point) {
      if (roots.count(point) > 0) states.set_row(point, roots.states[roots.by_point[point][0]]);
    }
    const Matrix subjects = (*subjects_at_)(landscape.inputs, states);
    for (std::size_t point = 0; point < states.rows(); ++point) {
      const bool exists = roots.count(point) > 0;
      const Leading leading = exists ? landscape.leading[k][roots.by_point[point][0]] : Leading();
      answers.report(point, roots.status[point]);
      for (std::size_t j = 0; j < asked_.size(); ++j) {
        if (asked_[j].equilibrium != kinds_[k].index) continue;
        if (needs_eigenvalue(asked_[j])) answers.report(point, leading.status);
        double& value = answers.values[point][j];
        switch (asked_[j].measure) {
          case Measure::stability: value = static_cast<double>(leading.stability); break;
          case Measure::eigenvalue: value = leading.value; break;
          case Measure::period: value = leading.period; break;
          case Measure::equilibrium_count: value = roots.count(point); break;
          default: value = exists ? subjects[point][j] : NAN;
        }
      }
    }
  }

  void answer_fates(const Fates& fates, const Matrix& inputs, Answers& answers) const {
    const Matrix subjects = (*subjects_at_)(inputs, fates.states);
    for (std::size_t point = 0; point < inputs.rows(); ++point) {
      answers.report(point, fates.status[point]);
      for (std::size_t j = 0; j < asked_.size(); ++j) {
        if (asked_[j].measure == Measure::reached) {
          answers.values[point][j] = std::min(fates.kinds[point], named_count_);
        } else if (asked_[j].measure == Measure::settled && fates.kinds[point] < kinds_.size()) {
          answers.values[point][j] = subjects[point][j];
        }
      }
    }
  }

  std::vector<Quantity> asked_;
  std::size_t named_count_;
  DiseaseFree disease_free_;
  Formulas all_changes_at_;
  std::vector<Kind> kinds_;
  std::vector<RootFinder> finders_;  // by kind
  std::optional<Formulas> subjects_at_;
  std::optional<TotalFinder> find_totals_;
  std::optional<Linearisation> linearisation_;
  std::optional<FateFinder> find_fates_;
};

}  // namespace

Analysis analyse_equilibria(const Plan& plan) {
  Indices indices;
  std::vector<Quantity> asked;
  for (std::size_t k = 0; k < plan.quantities.size(); ++k) {
    if (!plan.quantities[k].equilibrium && !follows_fate(plan.quantities[k])) continue;
    indices.push_back(k);
    asked.push_back(plan.quantities[k]);
  }
  if (asked.empty()) return {};

  // Eigenvalues take hundreds of transforms a point, which repays fitting each curve.
  const bool has_eigenvalues =
      std::ranges::any_of(asked, needs_eigenvalue) || std::ranges::any_of(asked, follows_fate);
  const Dynamics dynamics(plan, has_eigenvalues ? std::optional(fine_fit) : std::nullopt);
  require_constant_rules(dynamics, asked.front());
  const auto solve = std::make_shared<const Equilibria>(plan, dynamics, std::move(asked));
  Analysis analysis = analysis_of(plan, indices, [solve](const Matrix& inputs, Answers& answers) {
    (*solve)(inputs, answers);
  });
  for (const NamedEquilibrium& named : plan.model.equilibria) {
    warn_of_unlisted(dynamics, named, analysis.warnings);
  }
  return analysis;
}

}  // namespace episweep
