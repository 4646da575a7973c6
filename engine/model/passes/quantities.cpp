// The calls in `[outputs]` that an analysis has to compute.
#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "engine/diagnostics/spelling.hpp"
#include "engine/model/language/measures.hpp"
#include "engine/model/passes/numbers.hpp"
#include "kernels/expr/operations.hpp"

namespace episweep::planning {
namespace {

bool is_of_trajectory(Measure measure) {
  return measure <= Measure::profile;
}

[[noreturn]] void refuse_usage(const Signature& signature, const Place& place,
                               const std::string& fault) {
  throw InputError(place, fault, fmt::format("write it like `{}`", signature.usage));
}

std::span<const Syntax> positional_arguments(const Signature& signature, const Syntax& call) {
  using enum Signature::Takes;
  const std::size_t given = std::ranges::find(call.operands, Syntax::Kind::keyword, &Syntax::kind) -
                            call.operands.begin();
  std::size_t least = 1;
  if (signature.takes == nothing || signature.takes == compartments) least = 0;
  if (signature.takes == subject_and_time || signature.takes == subject_and_equilibrium) least = 2;
  const std::size_t most = signature.takes == compartments       ? given
                           : signature.takes == subject_and_rank ? 2
                                                                 : least;
  if (given < least || given > most) {
    refuse_usage(
        signature, call.place,
        fmt::format("`{}` is given too {} arguments", call.name, given < least ? "few" : "many"));
  }
  return std::span(call.operands).first(given);
}

void check_applies(const Draft& draft, const Syntax& call, Measure measure) {
  if (measure == Measure::since_last && !draft.options.allows_since_last) {
    throw InputError(call.place, "`since_last` is only for [fit] `observe`",
                     "record the rate with `series(...)`, or its total with `integral(...)`");
  }
  if (is_of_trajectory(measure) && measure != Measure::initial && !draft.plan.solve.until) {
    throw InputError(call.place,
                     fmt::format("`{}` follows a trajectory, which needs an end", call.name),
                     "give `until` under [solve]");
  }
  if ((measure == Measure::lyapunov || measure == Measure::orbit_period) &&
      !draft.model.is_discrete) {
    throw InputError(call.place, fmt::format("`{}` is for discrete time", call.name),
                     "in continuous time, see `eigenvalue(...)` and `period(...)`");
  }
  if (measure == Measure::reached && draft.model.equilibria.empty()) {
    throw InputError(call.place, "`reached` has no equilibria to choose from",
                     R"(name them under [equilibria], as in endemic = ["I"])");
  }
}

std::size_t equilibrium_named(const Model& model, const Signature& signature, const Syntax& name) {
  if (name.kind != Syntax::Kind::name && name.kind != Syntax::Kind::label) {
    refuse_usage(signature, name.place, "this must be the name of an equilibrium");
  }
  std::vector<std::string> known;
  for (const NamedEquilibrium& equilibrium : model.equilibria) {
    if (equilibrium.name == name.name) return known.size();
    known.push_back(equilibrium.name);
  }
  throw InputError(name.place, fmt::format("there is no equilibrium `{}`", name.name),
                   known.empty()
                       ? fmt::format(R"(name it under [equilibria], as in {} = ["I"])", name.name)
                       : spelling_hint(name.name, known));
}

void add_compartments(const Draft& draft, const Signature& signature, const Syntax& reference,
                      const Scope& scope, Quantity& quantity) {
  if (reference.kind != Syntax::Kind::name) {
    refuse_usage(signature, reference.place, "this must be the name of a compartment");
  }
  const bool is_share = quantity.measure == Measure::r0;
  Family& family = draft.names.require(Family::Kind::state, word_of(reference));
  family.is_read = true;
  const std::vector<std::size_t> states =
      is_share && reference.operands.empty()
          ? states_named(draft.names, reference)
          : std::vector{family.first_state + element_of(draft.names, family, reference, scope)};
  for (const std::size_t index : states) {
    const State& state = draft.model.states[index];
    if (is_share && !state.is_infected) {
      throw InputError(reference.place,
                       fmt::format("`{}` is not infected, so it has no share of R0", state.name),
                       "name compartments from [model] `infected`");
    }
    if (!is_share && std::ranges::count(draft.model.wanings, index, &Waning::from) == 0) {
      throw InputError(reference.place,
                       fmt::format("`{}` keeps no record of the time since entry", state.name),
                       "`profile` needs a compartment that is left by `after`");
    }
    const auto slot = std::ranges::lower_bound(quantity.states, index);
    if (slot == quantity.states.end() || *slot != index) quantity.states.insert(slot, index);
  }
}

Expr moment(Draft& draft, const Syntax& syntax, const Scope& scope) {
  const Expr time = draft.translate(syntax, scope);
  require(time, is_any, syntax.place, "this time", "a finite number");
  if (draft.model.is_discrete)
    require(time, is_whole, syntax.place, "this time", "a whole number of steps");
  return time;
}

void add_window_end(Draft& draft, const Signature& signature, const Syntax& keyword,
                    const Scope& scope, Quantity& quantity) {
  if (!signature.has_window) {
    refuse_usage(signature, keyword.place,
                 fmt::format("`{}` takes no named arguments", signature.name));
  }
  std::optional<Expr>& end = keyword.name == "from" ? quantity.from : quantity.to;
  if ((keyword.name != "from" && keyword.name != "to") || end) {
    throw InputError(keyword.place, fmt::format("`{}` is not expected here", keyword.name),
                     "a window is given by `from = ...` and `to = ...`, once each");
  }
  end = moment(draft, keyword.operands[0], scope);
  require_within_span(draft.plan.solve, *end, keyword.place);
  if (quantity.from && quantity.to && (*quantity.to < *quantity.from).is(1)) {
    throw InputError(keyword.place, "this window ends before it starts", "swap `from` and `to`");
  }
}

void add_second_argument(Draft& draft, const Syntax& argument, const Scope& scope,
                         Quantity& quantity) {
  if (quantity.measure == Measure::at) {
    quantity.argument = moment(draft, argument, scope);
    require_within_span(draft.plan.solve, *quantity.argument, argument.place);
    return;
  }
  quantity.argument = draft.translate(argument, scope);
  require(
      *quantity.argument, [](double rank) { return is_whole(rank) && rank >= 1; }, argument.place,
      "the number of a peak", "a whole number, from 1");
}

Quantity read_call(Draft& draft, const Syntax& call, const Scope& outer) {
  using enum Signature::Takes;
  const Signature& signature = *find_measure(call.name);
  Quantity quantity{.measure = signature.measure, .place = call.place};
  check_applies(draft, call, quantity.measure);

  const std::string where = fmt::format("this argument of `{}`", call.name);
  const Scope fixed{
      .reach = Reach::constants, .where = where, .loops = outer.loops, .element = outer.element};
  Scope moving = fixed;
  moving.reach = Reach::states;
  moving.has_reff = is_of_trajectory(quantity.measure);

  const std::span<const Syntax> arguments = positional_arguments(signature, call);
  for (std::size_t slot = 0; slot < call.operands.size(); ++slot) {
    const Syntax& argument = call.operands[slot];
    if (slot >= arguments.size()) {
      add_window_end(draft, signature, argument, fixed, quantity);
    } else if (signature.names_equilibrium(slot)) {
      quantity.equilibrium = equilibrium_named(draft.model, signature, argument);
    } else if (signature.takes == compartment || signature.takes == compartments) {
      add_compartments(draft, signature, argument, fixed, quantity);
    } else if (slot == 0) {
      quantity.subject = draft.translate(argument, moving);
    } else {
      add_second_argument(draft, argument, fixed, quantity);
    }
  }
  return quantity;
}

std::vector<std::uint64_t> identity_of(const Quantity& quantity) {
  std::vector<std::uint64_t> key{static_cast<std::uint64_t>(quantity.measure),
                                 quantity.equilibrium.value_or(0)};
  for (const auto& part :
       {std::optional(quantity.subject), quantity.argument, quantity.from, quantity.to}) {
    key.push_back(!part ? 0 : part->is_constant() ? 1 : 2 + std::uint64_t{part->node()->id});
    key.push_back(std::bit_cast<std::uint64_t>(part.value_or(0).constant()));
  }
  key.insert(key.end(), quantity.states.begin(), quantity.states.end());
  return key;
}

}  // namespace

Expr quantity_of(Draft& draft, QuantityIndex& index, const Syntax& call, const Scope& scope) {
  Quantity quantity = read_call(draft, call, scope);
  const auto [entry, is_new] = index.try_emplace(identity_of(quantity));
  if (is_new) {
    entry->second = quantity.symbol = draft.model.graph->variable();
    draft.plan.quantities.push_back(std::move(quantity));
  }
  return entry->second;
}

}  // namespace episweep::planning
