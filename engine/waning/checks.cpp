#include "engine/waning/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "engine/waning/halving.hpp"

namespace episweep {
namespace {

using Verdict = std::optional<Diagnostic>;

// The first and the last, and others by the golden ratio, which falls in step with no axis.
std::set<std::size_t> spread_of(std::size_t count) {
  constexpr std::size_t trial_count = 12;
  std::set<std::size_t> points{count - 1};
  for (std::size_t i = 0; i < std::min(count, trial_count); ++i) {
    const double share = std::fmod(0.6180339887 * static_cast<double>(i), 1);
    points.insert(
        count <= trial_count ? i : static_cast<std::size_t>(share * static_cast<double>(count)));
  }
  return points;
}

// Keeps the points that `judge` finds nothing wrong with.
template <class Judge>
void sift(const Plan& plan, std::vector<TrialPoint>& trials, std::vector<Diagnostic>& warnings,
          Judge judge) {
  Verdict first;
  std::vector<TrialPoint> sound;
  for (TrialPoint& trial : trials) {
    Verdict verdict = judge(trial);
    if (!verdict) sound.push_back(trial);
    if (!verdict || first) continue;
    first = std::move(verdict);
    if (plan.points.count() > 1)
      first->message += fmt::format(" (at {})", plan.points.describe(trial.index));
  }
  trials = std::move(sound);
  if (!first) return;
  if (trials.empty()) throw InputError(first->place, first->message, first->cure);
  first->message += "; such points will fail";
  warnings.push_back(*first);
}

Diagnostic fault_of_law(const Waning& waning, const Survival& law) {
  using Fault = memory::Curve::Fault;
  const std::string& text = waning.law.text;
  if (!law.shape) {
    return {waning.place, fmt::format("an argument of `{}` is out of range", text),
            fmt::format("this law needs {}", range_of(waning.law.kind))};
  }
  const auto complaint = [&](std::string_view what, const char* cure) {
    return Diagnostic{waning.place,
                      fmt::format("the survival curve `{}` {} s = {:.4g}", text, what,
                                  law.curve().fault_age * law.unit),
                      cure};
  };
  switch (law.curve().fault) {
    case Fault::rises:
      return complaint(
          "rises before",
          "it is the chance of still being there a time s after entry, which can only fall");
    case Fault::out_of_range:
      return complaint(
          "is outside [0, 1] at",
          "it is a chance, at every s from 0 on: keep it in range, as in max(0, 1 - s / 10)");
    case Fault::not_a_number:
      return complaint("is not a number at", "it must be defined at every s from 0 on");
    default:
      return complaint("is too rough to follow near",
                       "write it with fewer steps, or with less rounding error");
  }
}

Diagnostic fault_of_past(const Model& model, const Waning& waning) {
  const State& state = model.states[waning.from];
  return {waning.place,
          fmt::format("the past inflow of `{}` does not add up to a finite number of members",
                      state.name),
          "start the inflow at some time, as in if(t > -50, rate, 0), or give the compartment a "
          "number in [initial]"};
}

// No fit can mend these.
void check_constant_laws(const Plan& plan, const CircumstanceReader& reader) {
  for (std::size_t w = 0; w < plan.model.wanings.size(); ++w) {
    if (!reader.has_constant_law(w)) continue;
    const LawFamily family(plan.model, plan.model.wanings[w].law);
    std::vector<double> arguments;
    for (const Expr argument : family.arguments()) arguments.push_back(argument.constant());
    const Survival law = family.at(arguments);
    if (law.is_valid()) continue;
    const Diagnostic fault = fault_of_law(plan.model.wanings[w], law);
    throw InputError(fault.place, fault.message, fault.cure);
  }
}

Verdict check_modes(const Plan& plan, const TrialPoint& trial, std::size_t w) {
  const Survival& law = trial.circumstances[w].law;
  const Waning& waning = plan.model.wanings[w];
  if (!law.shape->modes && law.shape->stages == 0) {
    return Diagnostic{
        waning.place,
        fmt::format("`{}` is not a short sum of exponentials to within {:g}, which `memory = "
                    "\"modal\"` needs",
                    waning.law.text, plan.solve.rtol),
        "use `memory = \"auto\"` or \"renewal\", which take jumps, corners and steep falls"};
  }
  double step = trial.span.step;
  while (step > 0 && !has_stable_modes(law, step)) step /= 2;
  return Diagnostic{
      plan.solve.step_place,
      fmt::format("the modes of `{}` would grow without bound at this step", waning.law.text),
      fmt::format("use a step of {:.2g} or less, an adaptive method, or `memory = \"renewal\"`",
                  step)};
}

Verdict check_size(const Plan& plan, const TrialPoint& trial, std::span<const Circumstance> parts) {
  GridSpan span = trial.span;
  if (!plan.solve.step) span.step = first_grid_step(parts, span.until - span.start);
  double bytes = 0;
  for (const Circumstance& part : parts) bytes += grid_bytes(part, span, MemoryChoice(plan).scheme);
  if (!(span.step > 0) || !(bytes > grid_bytes_allowed() || span.step_count() > most_grid_steps))
    return {};
  const std::string need =
      bytes > grid_bytes_allowed()
          ? fmt::format("about {:.3g} GB of memory for each point, and a thread may use {:.3g} GB",
                        bytes / 1e9, grid_bytes_allowed() / 1e9)
          : fmt::format("a memory of {:.3g} steps, and the limit is {:g}", span.step_count(),
                        most_grid_steps);
  return Diagnostic{
      plan.solve.step ? plan.solve.step_place : plan.solve.until_place,
      fmt::format("following the time since entry in steps of {:.3g} needs {}", span.step, need),
      "use a longer `step` or an earlier `until`, or a smooth curve with `memory = \"auto\"`"};
}

}  // namespace

std::vector<double> inputs_at(const Plan& plan, std::size_t point) {
  std::vector<double> inputs(plan.model.inputs.size(), NAN);
  for (std::size_t i = 0; i < plan.points.columns.size(); ++i)
    plan.points.fill(i, point, {&inputs[i], 1});
  return inputs;
}

std::vector<TrialPoint> try_points(const Plan& plan, CircumstanceReader& reader,
                                   std::vector<Diagnostic>& warnings) {
  if (plan.model.inputs.size() > plan.points.columns.size()) {
    check_constant_laws(plan, reader);
    return {};
  }
  const SolveSettings& solve = plan.solve;
  const lanes::Function span_at(
      *plan.model.graph, plan.model.input_symbols(),
      std::array{solve.start, solve.until.value_or(solve.start), solve.step.value_or(NAN)});
  std::vector<TrialPoint> trials;
  for (const std::size_t point : spread_of(plan.points.count()))
    trials.push_back({point, inputs_at(plan, point)});
  sift(plan, trials, warnings, [&](TrialPoint& trial) -> Verdict {
    const lanes::Status status = reader.read(trial.inputs);
    const Waning& waning = plan.model.wanings[reader.culprit()];
    if (status == lanes::Status::bad_curve)
      return fault_of_law(waning, reader.circumstances()[reader.culprit()].law);
    if (status != lanes::Status::ok) return fault_of_past(plan.model, waning);
    const std::vector<double> span = span_at.at(trial.inputs);
    trial.span = {span[0], span[1], span[2]};
    trial.circumstances = reader.circumstances();
    return {};
  });
  return trials;
}

void check_forms(const Plan& plan, std::vector<TrialPoint>& trials,
                 std::vector<Diagnostic>& warnings) {
  const MemoryChoice choice(plan);
  sift(plan, trials, warnings, [&](const TrialPoint& trial) -> Verdict {
    std::vector<Circumstance> on_grid;
    for (std::size_t w = 0; w < trial.circumstances.size(); ++w) {
      const std::optional<Form> form = choice.form_for(trial.circumstances[w].law, trial.span.step);
      if (!form) return check_modes(plan, trial, w);
      if (form->kind == Form::Kind::grid) on_grid.push_back(trial.circumstances[w]);
    }
    return on_grid.empty() ? Verdict() : check_size(plan, trial, on_grid);
  });
}

}  // namespace episweep
