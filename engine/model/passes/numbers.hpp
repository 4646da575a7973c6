// Values that must be known before any point is solved.
#pragma once

#include "engine/model/passes/draft.hpp"

namespace episweep::planning {

/// A finite number, the same at every point. `what` names it in messages, as in "`rtol`".
double fixed_number(Draft& draft, const Syntax& syntax, std::string_view what);
std::size_t whole_number(Draft& draft, const Syntax& syntax, std::string_view what, double least,
                         double most);
std::vector<double> values_of(Draft& draft, const Study::Values& values, std::string_view what);

/// Refuses a constant that is not finite or for which `holds` is false. A value that changes from
/// point to point passes: there it is for the solver to fail the point.
void require(Expr value, bool (*holds)(double), const Place& place, std::string_view what,
             std::string_view requirement);
bool is_any(double value);
bool is_positive(double value);
bool is_not_negative(double value);
bool is_whole(double value);
/// Likewise refuses a time that lies outside the span at every point.
void require_within_span(const SolveSettings& solve, Expr time, const Place& place);

/// The value of an expression of the points' columns at one point.
Expr at_point(const Plan& plan, Expr value, std::size_t point);

}  // namespace episweep::planning
