// From syntax to expressions.
#pragma once

#include <map>

#include "engine/model/language/curve.hpp"
#include "engine/model/language/scope.hpp"
#include "engine/study/study.hpp"
#include "kernels/expr/rewrite.hpp"

namespace episweep::planning {

/// The two ends of a flow, as positions in `Model::states`.
using Ends = std::pair<std::optional<std::size_t>, std::optional<std::size_t>>;

class Translator {
 public:
  Translator(Names& names, const Model& model, const std::vector<Study::Table>& tables);

  Expr operator()(const Syntax& syntax, const Scope& scope);

  /// Makes an element of `amounts` part of what `flow(...)` gives for these ends.
  void add_flow(const Statement& statement, const Ends& ends, Family& amounts, std::size_t element);
  Ends ends_of(const Syntax& source, const Syntax& target, const Scope& scope) const;
  /// Refuses a pair of names between which nothing flows, in any group.
  void require_flow(const Syntax& source, const Syntax& target, const Place& place) const;

  /// Null if there is no such table.
  const Curve* table(const std::string& name);
  /// For when the parameters have changed.
  void forget_tables() { curves_.clear(); }

 private:
  Expr name(const Syntax& reference, const Scope& scope);
  Expr special_name(const Syntax& reference, const Scope& scope) const;
  Expr chain(const Syntax& chain, const Scope& scope);
  Expr comparison(const Syntax& comparison, const Scope& scope);
  Expr flow(const Syntax& flow, const Scope& scope);
  Expr call(const Syntax& call, const Scope& scope);
  Expr sum_over_loops(const Syntax& sum, const Scope& scope);
  Expr sum_of_elements(const Syntax& summand, const Scope& scope);

  Reach reach_of(Expr value);
  [[noreturn]] void refuse_name(const Syntax& reference, const Scope& scope) const;
  [[noreturn]] void refuse_call(const Syntax& call, const Scope& scope) const;

  Names& names_;
  const Model& model_;
  const std::vector<Study::Table>& tables_;
  std::map<std::string, Curve> curves_;
  std::map<Ends, std::vector<std::pair<Family*, std::size_t>>> flows_;
  std::vector<std::string> arrows_;  // `S -> I`, without indices
  std::optional<expr::Dependence> uses_time_;
  std::optional<expr::Dependence> uses_states_;
  std::size_t terms_ = 0;
};

/// Refuses `syntax`, which changes with time, if the scope does not reach that far.
void require_reach(Reach needed, const Syntax& syntax, const Scope& scope);

}  // namespace episweep::planning
