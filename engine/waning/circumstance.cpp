#include "engine/waning/circumstance.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/waning/stay.hpp"
#include "kernels/expr/operations.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep {

// Its function gives the law's arguments and then, if there is a past inflow, the loss and either
// the inflow's growth rate and its size at the start, or the start and the arguments of its
// formula.
struct CircumstanceReader::Recipe {
  std::size_t waning = 0;
  LawFamily law;
  std::optional<Formula> inflow;
  std::size_t value_count = 0;
  lanes::Function function;
};

namespace {

using lanes::Status;

// The rate per head at which the past inflow was lost: its value at the start.
Exprs starting_losses(const Plan& plan) {
  const Model& model = plan.model;
  expr::Substitution at_start;
  at_start.set(model.time, plan.solve.start);
  for (const State& state : model.states) at_start.set(state.symbol, state.initial);
  Exprs losses;
  for (const Stay& stay : stays_of(model)) {
    losses.push_back(model.wanings[losses.size()].past_inflow ? stay.loss : 0);
  }
  return at_start(losses);
}

std::vector<std::size_t> order_of_working(const Model& model, const Exprs& losses) {
  std::vector<std::size_t> order;
  std::vector<std::size_t> waiting(losses.size());
  for (std::size_t w = 0; w < waiting.size(); ++w) waiting[w] = w;
  while (!waiting.empty()) {
    Exprs unknown;
    for (const Waning& waning : model.wanings) unknown.push_back(waning.departures);
    for (const std::size_t w : waiting) unknown.push_back(model.wanings[w].built_up);
    expr::Dependence must_wait(unknown);
    const auto ready = std::stable_partition(waiting.begin(), waiting.end(),
                                             [&](auto w) { return must_wait(losses[w]); });
    if (ready == waiting.end()) {
      const Waning& waning = model.wanings[waiting.front()];
      const std::string& name = model.states[waning.from].name;
      throw InputError(waning.place,
                       fmt::format("`{0}` starts from a past inflow, but the rate per head of its "
                                   "other flows out depends on `{0}` itself",
                                   name),
                       fmt::format("give `{}` a number in [initial], or write that rate with "
                                   "parameters, such as the starting population",
                                   name));
    }
    order.insert(order.end(), ready, waiting.end());
    waiting.erase(ready, waiting.end());
  }
  return order;
}

}  // namespace

CircumstanceReader::CircumstanceReader(const Plan& plan, std::optional<double> fit_tolerance)
    : circumstances_(plan.model.wanings.size()) {
  const Model& model = plan.model;
  Exprs arguments = model.input_symbols();
  for (const Waning& waning : model.wanings) arguments.push_back(waning.built_up);
  const Exprs losses = starting_losses(plan);

  std::vector<Recipe> recipes;
  for (const std::size_t w : order_of_working(model, losses)) {
    const Waning& waning = model.wanings[w];
    const auto twin = std::ranges::find_if(recipes, [&](const Recipe& other) {
      return is_same_law(model.wanings[other.waning].law, waning.law);
    });
    const LawFamily law =
        twin == recipes.end() ? LawFamily(model, waning.law, fit_tolerance) : twin->law;
    Exprs values = law.arguments();
    std::optional<Formula> formula;
    if (const std::optional<Expr> inflow = waning.past_inflow) {
      values.push_back(losses[w]);
      if (const std::optional<Expr> growth = growth_rate_of(*inflow, model.time)) {
        values.push_back(*growth);
        values.push_back(expr::Substitution().set(model.time, plan.solve.start)(*inflow));
      } else {
        const Exprs& own = formula.emplace(model, *inflow, model.time).arguments();
        values.push_back(plan.solve.start);
        values.insert(values.end(), own.begin(), own.end());
      }
    }
    recipes.push_back({w, law, formula, values.size(), {*model.graph, arguments, values}});
  }
  recipes_ = std::make_shared<const std::vector<Recipe>>(std::move(recipes));
  arguments_.resize(arguments.size());
  make_scratch();
}

CircumstanceReader::CircumstanceReader(const CircumstanceReader& other)
    : recipes_(other.recipes_),
      arguments_(other.arguments_.size()),
      circumstances_(other.circumstances_.size()) {
  make_scratch();
}

void CircumstanceReader::make_scratch() {
  for (const double& argument : arguments_) argument_places_.push_back(&argument);
  for (const Recipe& recipe : *recipes_) {
    scratch_.push_back({recipe.function.make_frame(), std::vector<double>(recipe.value_count)});
  }
}

bool CircumstanceReader::has_constant_law(std::size_t waning) const {
  const LawFamily& law = std::ranges::find(*recipes_, waning, &Recipe::waning)->law;
  return std::ranges::all_of(law.arguments(), &Expr::is_constant);
}

Status CircumstanceReader::read(const lanes::Batch& batch, std::size_t point) {
  for (std::size_t i = 0; i < input_count(); ++i) arguments_[i] = batch.inputs[i][point];
  return update_all();
}

Status CircumstanceReader::read(std::span<const double> inputs) {
  std::ranges::copy(inputs.first(input_count()), arguments_.begin());
  return update_all();
}

Status CircumstanceReader::update_all() {
  for (std::size_t i = 0; i < scratch_.size(); ++i) {
    const Recipe& recipe = (*recipes_)[i];
    culprit_ = recipe.waning;
    if (const Status status = update(recipe, scratch_[i]); status != Status::ok) return status;
    arguments_[input_count() + recipe.waning] = circumstances_[recipe.waning].past.built_up();
  }
  return Status::ok;
}

// Neighbouring points mostly share a law, and often a past, so each is made only when it changes.
Status CircumstanceReader::update(const Recipe& recipe, Scratch& scratch) {
  Circumstance& circumstance = circumstances_[recipe.waning];
  result_places_.clear();
  for (double& value : scratch.values) result_places_.push_back(&value);
  recipe.function(scratch.frame, 1, argument_places_, result_places_);
  const auto is_unchanged = [&](std::size_t count) {
    return scratch.is_current && std::equal(scratch.values.data(), scratch.values.data() + count,
                                            scratch.earlier_values.data());
  };
  if (is_unchanged(scratch.values.size())) return Status::ok;

  const auto of_law = std::span(scratch.values).first(recipe.law.arguments().size());
  const auto of_past = std::span(scratch.values).subspan(of_law.size());
  const bool is_resized = !of_past.empty() && is_unchanged(scratch.values.size() - 1) &&
                          circumstance.past.resize(of_past.back());
  if (!is_unchanged(of_law.size())) circumstance.law = recipe.law.at(of_law);
  scratch.is_current = false;
  if (!circumstance.law.is_valid()) return Status::bad_curve;
  if (!of_past.empty() && !is_resized) {
    std::optional<Past> past =
        recipe.inflow
            ? Past::of(*recipe.inflow, of_past.subspan(2), of_past[1], of_past[0], circumstance.law)
            : Past::exponential(of_past[2], of_past[1], of_past[0], circumstance.law);
    if (!past) return Status::bad_start;
    circumstance.past = std::move(*past);
  }
  scratch.earlier_values = scratch.values;
  scratch.is_current = true;
  return Status::ok;
}

}  // namespace episweep
