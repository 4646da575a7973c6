#include "engine/waning/extend.hpp"

#include <algorithm>

#include "engine/waning/grid_states.hpp"
#include "engine/waning/passing.hpp"
#include "engine/waning/pooling.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep {
namespace {

void resolve_start(ode::Problem& problem, const Model& model, std::span<const FormTerms> terms) {
  ode::System& system = problem.system;
  expr::Substitution built_up;
  for (std::size_t w = 0; w < terms.size(); ++w)
    built_up.set(model.wanings[w].built_up, terms[w].built_up());
  std::vector<Expr*> places;
  for (ode::State& state : system.states) places.push_back(&state.initial);
  ode::transform(places, built_up);
}

class Extension {
 public:
  Extension(ode::Problem& problem, const Model& model, std::span<const FormTerms> terms)
      : problem_(problem),
        system_(problem.system),
        model_(model),
        terms_(terms),
        none_(terms.size(), 0),
        passing_{.model = model, .rates = system_.rates()} {
    for (const FormTerms& own : terms) {
      passing_.gaining_shares.push_back(own.gaining_share());
      if (own.form.kind == Form::Kind::grid && !grid_) {
        grid_.emplace(system_, problem.settings.method == Method::euler);
      }
    }
  }

  void apply() {
    add_departures(add_mechanisms());
    if (grid_) read_undershoots_as_zero();
    for (ode::Event& event : system_.events) extend(event);
    const Exprs cohorts = set_start();
    if (!grid_) return;
    Exprs values = system_.symbols();
    const Exprs stayed = pass_on(none_, grid_->released(terms_.size()), values);
    ode::Event on_release;
    set_changed(values, on_release);
    grid_->add_clock(on_release, stayed, cohorts);
  }

 private:
  // Returns the departures, which may still use each other.
  Exprs add_mechanisms() {
    const std::vector<Stay> stays = stays_of(model_);
    Exprs departures;
    for (std::size_t w = 0; w < stays.size(); ++w) {
      const std::size_t from = model_.wanings[w].from;
      const Mechanism mechanism =
          terms_[w].form.kind == Form::Kind::grid
              ? grid_->add(w, terms_[w].form, stays[w], from)
              : modal_mechanism(terms_[w], stays[w], system_.states[from], *system_.graph);
      std::vector<std::size_t>& added = added_states_.emplace_back();
      for (const ode::State& state : mechanism.states) {
        added.push_back(system_.states.size());
        system_.states.push_back(state);
      }
      passing_.entering.push_back(stays[w].entering);
      departures.push_back((1 - terms_[w].gaining_share()) * stays[w].entering + mechanism.leaving);
    }
    return departures;
  }

  void add_departures(const Exprs& unresolved) {
    const Exprs departures = resolve_departures(model_, unresolved);
    for (std::size_t w = 0; w < departures.size(); ++w)
      resolved_.set(model_.wanings[w].departures, departures[w]);
    ode::transform(user_places(problem_), resolved_);
    Exprs rates = system_.rates();
    move_members(model_, departures, rates);
    for (std::size_t i = 0; i < rates.size(); ++i) system_.states[i].rate = rates[i];
  }

  // A flow that is held for a step may empty its compartment a rounding error too soon. The
  // ledger judges that, since to the solver it looks like a flow out of nothing.
  void read_undershoots_as_zero() {
    expr::Substitution clamped;
    for (std::size_t w = 0; w < terms_.size(); ++w) {
      if (terms_[w].form.kind != Form::Kind::grid) continue;
      ode::State& compartment = system_.states[model_.wanings[w].from];
      compartment.is_nonnegative = false;
      clamped.set(compartment.symbol, max(0, compartment.symbol));
    }
    ode::transform(user_places(problem_), clamped);
  }

  void extend(ode::Event& event) {
    Exprs values = system_.symbols();
    for (const auto& [state, value] : event.set) values[state] = value;
    Exprs added = none_;
    for (std::size_t w = 0; w < terms_.size(); ++w) {
      const Expr before = system_.states[model_.wanings[w].from].symbol;
      const Expr after = values[model_.wanings[w].from];
      if (after.same_as(before)) continue;
      added[w] = max(0, after - before);
      for (const std::size_t i : added_states_[w])
        values[i] = share_kept(before, after) * values[i];
    }
    const Exprs stayed = pass_on(added, none_, values);
    if (grid_ && !std::ranges::all_of(added, &Expr::is_constant)) grid_->report(stayed, values);
    set_changed(values, event);
  }

  Exprs pass_on(const Exprs& added, const Exprs& released, Exprs& values) const {
    const Exprs stayed = passing_.apply(added, released, values);
    values = resolved_(values);
    return resolved_(stayed);
  }

  void set_changed(const Exprs& values, ode::Event& event) const {
    event.set.clear();
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!values[i].same_as(system_.states[i].symbol)) event.set.emplace_back(i, values[i]);
    }
  }

  // Returns the cohorts. One under a law that keeps nobody, such as `fixed(0)`, moves on at once.
  Exprs set_start() {
    Exprs values;
    for (const ode::State& state : system_.states) values.push_back(state.initial);
    Exprs cohorts;
    Exprs leaving;
    for (std::size_t w = 0; w < terms_.size(); ++w) {
      cohorts.push_back(values[model_.wanings[w].from] - terms_[w].built_up());
      leaving.push_back(select(terms_[w].gaining_share() > 0, 0, cohorts.back()));
    }
    expr::Substitution at_start;
    at_start.set(system_.time, system_.start).set(system_.symbols(), values);
    const Exprs stayed = at_start(pass_on(none_, leaving, values));
    values = at_start(values);
    for (std::size_t i = 0; i < values.size(); ++i) system_.states[i].initial = values[i];
    for (std::size_t w = 0; w < terms_.size(); ++w) cohorts[w] += stayed[w] - leaving[w];
    return cohorts;
  }

  ode::Problem& problem_;
  ode::System& system_;
  const Model& model_;
  std::span<const FormTerms> terms_;
  std::optional<GridStates> grid_;
  // By waning.
  Exprs none_;
  std::vector<std::vector<std::size_t>> added_states_;
  Passing passing_;
  expr::Substitution resolved_;  // of the departures
};

}  // namespace

std::vector<Expr*> user_places(ode::Problem& problem) {
  std::vector<Expr*> places;
  for (ode::State& state : problem.system.states) places.push_back(&state.rate);
  for (ode::Probe& probe : problem.probes) places.push_back(&probe.subject);
  for (ode::Event& event : problem.system.events) {
    if (event.when) places.push_back(&*event.when);
    for (auto& [state, value] : event.set) places.push_back(&value);
  }
  return places;
}

ode::Problem with_wanings(ode::Problem problem, Model model, std::vector<FormTerms> terms) {
  resolve_start(problem, model, terms);
  pool_alike(problem, model, terms);
  count_impulses_in_integrals(model, problem);
  Extension(problem, model, terms).apply();
  return problem;
}

}  // namespace episweep
