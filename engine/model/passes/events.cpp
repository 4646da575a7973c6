// `[[events]]`.
#include <fmt/core.h>

#include "engine/model/passes/numbers.hpp"
#include "engine/model/passes/settings.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep::planning {
namespace {

Expr event_time(Draft& draft, const Syntax& syntax, std::string_view key) {
  const Expr time =
      draft.translate(syntax, {.reach = Reach::constants, .where = "an event's time"});
  require(time, is_any, syntax.place, key, "a finite number");
  if (draft.model.is_discrete)
    require(time, is_whole, syntax.place, key, "a whole number of steps");
  return time;
}

void add_changes(Draft& draft, const Study::Event& given, Event& event) {
  const Scope scope{.reach = Reach::states, .where = "an event"};
  for (const Assignment& assignment : assignments_of(draft.names, given.set, Family::Kind::state)) {
    for (std::size_t element = 0; element < assignment.settings.size(); ++element) {
      if (assignment.settings[element] == nullptr) continue;
      const std::size_t index = assignment.family->first_state + element;
      const State& state = draft.model.states[index];
      const Expr value = assignment.value(draft, element, scope);
      require(value, state.is_compartment ? is_not_negative : is_any,
              assignment.syntax(draft.names, element).place, fmt::format("`{}`", state.name),
              state.is_compartment ? "a finite number, zero or more" : "a finite number");
      event.set.emplace_back(index, value);
    }
  }
}

Event event_of(Draft& draft, const Study::Event& given) {
  Event event{.place = given.place};
  if (given.every) {
    event.every = event_time(draft, *given.every, "`every`");
    require(*event.every, is_positive, given.every->place, "`every`", "positive");
  }
  if (given.at) {
    event.at = event_time(draft, *given.at, "`at`");
    if (!event.every && (*event.at < draft.plan.solve.start).is(1)) {
      draft.warn(given.at->place, "this event lies before the start, so it never happens",
                 "move it into the span, or put its effect into [initial]");
    }
  }
  if (given.when) {
    event.when = draft.translate(*given.when, {.reach = Reach::states, .where = "an event"});
    if (given.when->kind == Syntax::Kind::number) {
      throw InputError(given.when->place, "`when` takes a condition, such as `I > 1000`",
                       "for an event at a known time, use `at`");
    }
  }
  add_changes(draft, given, event);
  return event;
}

}  // namespace

void resolve_events(Draft& draft) {
  for (const Study::Event& event : draft.study.events) {
    draft.model.events.push_back(event_of(draft, event));
  }
}

}  // namespace episweep::planning
