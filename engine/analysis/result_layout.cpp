#include "engine/analysis/result_layout.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace episweep {
namespace {

struct Cause {
  const char* name;
  const char* advice;
};

// In the order of Status.
constexpr std::array<Cause, static_cast<std::size_t>(Status::stiff)> causes{{
    {"ok", ""},
    {"not_finite",
     "A rate or a state became infinite or NaN. Look for a division by zero, or growth without "
     "bound; with a fixed step, try a shorter one."},
    {"drained",
     "A flow or an event took more from a compartment than it held. Make each outflow vanish with "
     "its source."},
    {"out_of_steps",
     "The steps ran out, or shrank to nothing. Look for a rate that switches back and forth on a "
     "state, or a blow-up; else raise solve.max_steps. With `after` on a grid, give a solve.step "
     "or a looser solve.rtol."},
    {"step_too_large",
     "A fixed step overshot zero. Lower solve.step, or leave the method to `auto`."},
    {"underflow",
     "Infection fell below 1e-290 and grew back. Use method `auto`, and bring imports in by events "
     "rather than flows, so that it can be solved in logarithms."},
    {"endless_events",
     "Events set each other off without end. Leave a gap between the levels that switch on and "
     "off."},
    {"bad_span",
     "solve.until must not be before solve.start, and solve.step and an event's `every` must be "
     "positive."},
    {"bad_start",
     "A compartment starts below zero, or a past inflow adds up without bound. Check [initial] at "
     "these values."},
    {"bad_curve",
     "A survival curve rises, leaves [0, 1] or cannot be resolved at these values. Check the law's "
     "arguments, or try solve.memory = \"renewal\"."},
    {"undecided",
     "A search for an equilibrium or an attractor ended without a verdict. That happens on the "
     "very boundary between two outcomes."},
    {"no_rest_state",
     "Without infection the population does not come to rest. Give the state in [disease_free]."},
    {"singular", "Some infected compartment is never left, so R0 has no meaning at these values."},
}};

std::string state_name(const Model& model, std::optional<std::size_t> state) {
  return state ? model.states[*state].name : "";
}

// What a flow diagram needs.
Attributes describe_model(const Model& model) {
  std::vector<std::string> flows;
  const auto add = [&](auto from, auto to, std::string text) {
    std::ranges::replace_if(
        text, [](char c) { return c == '\n' || c == '\t'; }, ' ');
    flows.push_back(
        fmt::format("{}\t{}\t{}", state_name(model, from), state_name(model, to), text));
  };
  for (const Flow& flow : model.flows) add(flow.from, flow.to, flow.text);
  for (const Waning& waning : model.wanings)
    add(waning.from, waning.to, "after " + waning.law.text);
  std::vector<std::string> states;
  std::vector<std::string> infected;
  for (const State& state : model.states) {
    states.push_back(state.name);
    if (state.is_infected) infected.push_back(state.name);
  }
  return {{"time_unit", model.time_unit},
          {"flows", fmt::format("{}", fmt::join(flows, "\n"))},
          {"states", fmt::format("{}", fmt::join(states, "\n"))},
          {"infected", fmt::format("{}", fmt::join(infected, "\n"))}};
}

Attributes describe_settings(const Plan& plan) {
  Attributes attributes{{"rtol", plan.solve.rtol}};
  if (plan.solve.atol) attributes.emplace_back("atol", *plan.solve.atol);
  if (plan.solve.step && plan.solve.step->is_constant()) {
    attributes.emplace_back("step", plan.solve.step->constant());
  }
  for (const auto& [key, values] : plan.plot_hints) {
    attributes.emplace_back("plot_" + key, fmt::format("{}", fmt::join(values, "\n")));
  }
  return attributes;
}

// A later attribute replaces an earlier one of its name, and empty texts are left out.
Attributes merged(std::initializer_list<Attributes> lists) {
  Attributes all;
  for (const Attributes& list : lists) {
    for (const auto& attribute : list) {
      std::erase_if(all, [&](const auto& earlier) { return earlier.first == attribute.first; });
      const std::string* text = std::get_if<std::string>(&attribute.second);
      if (text == nullptr || !text->empty()) all.push_back(attribute);
    }
  }
  return all;
}

Field field_of(const Output& output) {
  Field field{
      output.name, output.groupings, output.labels,
      merged({{{"long_name", output.label}, {"units", output.units}, {"formula", output.text}}})};
  if (output.has_time_axis) field.own_axes.emplace_back("time");
  if (output.has_since_axis) field.own_axes.emplace_back("since");
  return field;
}

}  // namespace

Layout result_layout(const Plan& plan, const Analysis& analysis) {
  Layout layout{.point_axes = plan.points.axes, .extras = analysis.extras};
  for (const Output& output : plan.outputs) layout.fields.push_back(field_of(output));

  std::vector<Axis> own_axes = plan.groupings;
  own_axes.push_back({.name = "time", .values = plan.solve.times, .units = plan.model.time_unit});
  own_axes.push_back({.name = "since", .values = plan.solve.since, .units = plan.model.time_unit});
  for (const Axis& axis : own_axes) {
    const auto has_it = [&](const Field& field) {
      return std::ranges::count(field.own_axes, axis.name) > 0;
    };
    if (std::ranges::any_of(layout.fields, has_it)) layout.other_axes.push_back(axis);
  }
  layout.other_axes.insert(layout.other_axes.end(), analysis.axes.begin(), analysis.axes.end());

  for (const Cause& cause : causes) {
    layout.statuses.emplace_back(cause.name);
    layout.advice.emplace_back(cause.advice);
  }
  layout.attributes = merged({{{"title", plan.title}, {"study", plan.resolved_text}},
                              describe_model(plan.model),
                              describe_settings(plan),
                              analysis.attributes});
  return layout;
}

}  // namespace episweep
