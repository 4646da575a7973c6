// The law of `A -> B after law`.
#include <fmt/core.h>

#include "engine/diagnostics/spelling.hpp"
#include "engine/model/language/functions.hpp"
#include "engine/model/passes/numbers.hpp"

namespace episweep::planning {
namespace {

struct LawForm {
  Law::Kind kind;
  std::string_view usage;
};

constexpr auto law_forms = std::to_array<LawForm>({
    {Law::Kind::exponential, "exponential(mean)"},
    {Law::Kind::gamma, "gamma(mean, shape)"},
    {Law::Kind::weibull, "weibull(scale, shape)"},
    {Law::Kind::lognormal, "lognormal(median, sdlog)"},
    {Law::Kind::fixed, "fixed(duration)"},
    {Law::Kind::titre, "titre(start, decay, sdlog, threshold)"},
    {Law::Kind::survival, "survival(curve)"},
});

const LawForm& form_of(const Syntax& call) {
  std::vector<std::string> known;
  for (const LawForm& form : law_forms) {
    if (known.emplace_back(form.usage.substr(0, form.usage.find('('))) == call.name) return form;
  }
  throw InputError(call.place, fmt::format("there is no law `{}`", call.name),
                   spelling_hint(call.name, known));
}

Expr survival_curve(Draft& draft, const Syntax& curve, Scope scope) {
  if (curve.kind == Syntax::Kind::name && curve.operands.empty()) {
    if (const Curve* table = draft.translate.table(curve.name)) return (*table)(draft.model.since);
  }
  scope.has_since = true;
  return draft.translate(curve, scope);
}

}  // namespace

Law law_of(Draft& draft, const Syntax& call, const Scope& scope) {
  const LawForm& form = form_of(call);
  const Scope inner{.reach = Reach::constants, .where = "a law", .loops = scope.loops};
  Law law{.kind = form.kind, .text = std::string(text_at(call.place))};
  for (const Syntax* argument : arguments_of(call, form.usage)) {
    if (form.kind == Law::Kind::survival) {
      law.arguments.push_back(survival_curve(draft, *argument, inner));
      continue;
    }
    // A titre that does not decay gives lasting immunity.
    const bool may_be_zero = form.kind == Law::Kind::titre && law.arguments.size() == 1;
    require(law.arguments.emplace_back(draft.translate(*argument, inner)),
            may_be_zero ? is_not_negative : is_positive, argument->place,
            fmt::format("this argument of `{}`", form.usage),
            may_be_zero ? "zero or more" : "positive");
  }
  return law;
}

}  // namespace episweep::planning
