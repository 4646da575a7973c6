#include "engine/waning/variant.hpp"

#include <algorithm>

#include "engine/waning/extend.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep {
namespace {

Exprs as_inputs(std::size_t count, ode::System& system) {
  Exprs symbols(count);
  for (Expr& symbol : symbols) symbol = system.inputs.emplace_back(system.graph->variable());
  return symbols;
}

// Outputs such as counts can agree by chance at two steps that are both too long.
void add_checks(Expr members, ode::Problem& problem) {
  using Kind = ode::Probe::Kind;
  constexpr double off_the_grid = 0.6180339887;
  const ode::System& system = problem.system;
  problem.probes.push_back({Kind::mean, members});
  problem.probes.push_back({Kind::final, members});
  problem.probes.push_back(
      {Kind::at, members, system.start + off_the_grid * (system.until - system.start)});
}

}  // namespace

MemoryChoice::MemoryChoice(const Plan& plan)
    : memory(plan.solve.memory),
      has_fixed_steps(!is_adaptive(plan.solve.method)),
      scheme{memory == MemoryForm::transport ? memory::AgeGrid::Form::transport
                                             : memory::AgeGrid::Form::renewal,
             plan.solve.method == Method::euler} {
  if (memory == MemoryForm::automatic || memory == MemoryForm::modal) {
    fit_tolerance = std::clamp(plan.solve.rtol, 1e-10, 1e-4);
  }
}

std::optional<Form> MemoryChoice::form_for(const Survival& law, double step) const {
  const bool fits = fit_tolerance && (law.shape->stages > 0 || law.shape->modes);
  const bool is_modal = fits && (!has_fixed_steps || has_stable_modes(law, step));
  if (memory == MemoryForm::modal && !is_modal) return {};
  return form_of(law, !is_modal);
}

Variant::Variant(const Plan& plan, const ode::Problem& problem, std::vector<Form> its_forms,
                 const CircumstanceReader& reader)
    : forms(std::move(its_forms)), own_probe_count(problem.probes.size()) {
  ode::Problem whole = problem;
  std::vector<FormTerms> all_terms;
  for (std::size_t w = 0; w < forms.size(); ++w) {
    const Waning& waning = plan.model.wanings[w];
    has_law_inputs.push_back(!reader.has_constant_law(w));
    has_past_inputs.push_back(waning.past_inflow.has_value());
    std::vector<double> of_law;
    std::vector<double> of_past;
    add_law_terms(forms[w], reader.circumstances()[w].law, of_law);
    if (waning.past_inflow) add_past_terms(forms[w], reader.circumstances()[w], of_past);

    FormTerms& terms =
        all_terms.emplace_back(FormTerms{forms[w], Exprs(of_law.begin(), of_law.end())});
    if (has_law_inputs.back()) terms.law = as_inputs(of_law.size(), whole.system);
    terms.past = as_inputs(of_past.size(), whole.system);
    if (forms[w].kind != Form::Kind::grid) continue;
    grid_parts.emplace_back();
    if (waning.past_inflow) grid_parts.back() = whole.system.inputs.size() - 1;
    if (!plan.solve.step) add_checks(whole.system.states[waning.from].symbol, whole);
  }

  ode::Settings& settings = whole.settings;
  // The grid has limits of its own, and each of its steps ends one of the solver's.
  if (!grid_parts.empty()) settings.max_steps = 2 * most_grid_steps;
  if (!grid_parts.empty() && !plan.solve.step) {
    step_tolerance = std::max(settings.rtol, 1e-9);
    // The solver's own errors would otherwise pass for those of the step.
    settings.rtol = step_tolerance / 10;
  }
  whole = with_wanings(std::move(whole), plan.model, all_terms);
  input_count = whole.system.inputs.size();
  for (const ode::Probe& probe : whole.probes) {
    widths.push_back(probe.kind == ode::Probe::Kind::series ? whole.times.size() : 1);
  }
  solver.emplace(whole);
}

void Variant::add_terms(std::span<const Circumstance> circumstances,
                        std::vector<double>& terms) const {
  for (std::size_t w = 0; w < forms.size(); ++w) {
    if (has_law_inputs[w]) add_law_terms(forms[w], circumstances[w].law, terms);
    if (has_past_inputs[w]) add_past_terms(forms[w], circumstances[w], terms);
  }
}

PointTable::PointTable(const Variant& variant)
    : inputs(variant.input_count), widths_(variant.widths), results_(widths_.size()) {}

void PointTable::add(std::span<const double> values) {
  for (std::size_t i = 0; i < inputs.size(); ++i) inputs[i].push_back(values[i]);
  status.push_back(lanes::Status::ok);
}

void PointTable::clear() {
  for (std::vector<double>& column : inputs) column.clear();
  status.clear();
}

lanes::Batch PointTable::batch(const std::atomic<bool>* stop) {
  lanes::Batch batch{.count = size(), .status = status, .stop = stop};
  for (const std::vector<double>& column : inputs) batch.inputs.push_back(column.data());
  for (std::size_t i = 0; i < results_.size(); ++i) {
    results_[i].resize(size() * widths_[i]);
    batch.results.push_back(results_[i].data());
  }
  return batch;
}

std::span<const double> PointTable::result(std::size_t probe, std::size_t row) const {
  return std::span(results_[probe]).subspan(row * widths_[probe], widths_[probe]);
}

}  // namespace episweep
