// What `check` says of R0.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/equilibria/disease_free.hpp"
#include "engine/reproduction/meaning.hpp"
#include "engine/reproduction/next_generation.hpp"
#include "engine/reproduction/reproduction.hpp"
#include "kernels/linalg/eigenvalues.hpp"

namespace episweep {
namespace {

using Lines = std::vector<std::string>;

constexpr std::size_t largest_shown = 8;

void add_matrix(Lines& lines, const std::string& heading, const Matrix& matrix,
                const Lines& names) {
  if (matrix.rows() > largest_shown) {
    lines.push_back(fmt::format("{0}: {1} × {1}, too large to show", heading, matrix.rows()));
    return;
  }
  lines.push_back(heading + ":");
  const std::size_t width = std::ranges::max(names, {}, &std::string::size).size();
  const std::size_t cell = std::max<std::size_t>(width, 10);
  lines.push_back(fmt::format("  {:{}}", "", width));
  for (const std::string& name : names) lines.back() += fmt::format(" {:>{}}", name, cell);
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    lines.push_back(fmt::format("  {:{}}", names[i], width));
    // Adding zero drops the sign of a negative zero.
    for (const double entry : matrix[i])
      lines.back() += fmt::format(" {:>{}.4g}", entry + 0.0, cell);
  }
}

std::string describe_state(const Dynamics& dynamics, std::span<const double> state) {
  Lines parts;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (state[i] == 0 || std::isnan(state[i])) continue;
    parts.push_back(fmt::format("{} = {:.6g}", dynamics.model.states[i].name, state[i]));
  }
  if (parts.size() > 2 * largest_shown) {
    parts.resize(2 * largest_shown);
    parts.emplace_back("...");
  }
  return fmt::format("Disease-free state: {}", fmt::join(parts, ", "));
}

// With F = C R, where R has the independent rows of F, the matrix -R V⁻¹ C has the same radius.
void add_lower_rank(Lines& lines, const Matrix& f, const Matrix& reduced, const Lines& names) {
  std::vector<double> errors;
  for (std::size_t i = 0; i < f.rows(); ++i)
    errors.push_back(1e-13 * linalg::row_norm(f.pick_rows({i})));
  const std::vector<linalg::Relation> relations = linalg::row_relations(f, errors);
  if (relations.empty() || relations.size() == f.rows()) {
    if (f.rows() > 1) lines.emplace_back("The rank of F allows no further reduction.");
    return;
  }
  Indices kept = linalg::first_indices(f.rows());
  Matrix c(f.rows(), f.rows());
  for (const std::size_t i : kept) c[i][i] = 1;
  for (const auto& [row, weights] : relations) {
    std::erase(kept, row);
    std::ranges::transform(weights, c[row].begin(), std::negate());
  }
  Lines kept_names;
  for (const std::size_t i : kept) kept_names.push_back(names[i]);
  add_matrix(lines,
             fmt::format("Reduced to the rank of F = C R, which is {}: -R V⁻¹ C", kept.size()),
             reduced.pick_rows(kept) * c.pick(linalg::first_indices(f.rows()), kept), kept_names);
}

Lines describe_r0(const Plan& plan) {
  const Dynamics dynamics(plan);
  check_threshold(dynamics, plan.model.place);
  const NextGeneration next(dynamics, plan.model.place, true);
  const Matrix inputs = complete_inputs_at(plan, {0});
  const Rest rest = DiseaseFree(plan, dynamics, DiseaseFree::Given::trust)(inputs);
  if (rest.status[0] != Status::ok) {
    return {"No R0: without infection the population does not come to rest, or dies out.",
            "A state to use can be given in [disease_free]."};
  }
  const auto matrix_of = [&](const Exprs& entries, std::size_t size) {
    Matrix matrix(size, size);
    std::ranges::copy(Formulas(dynamics, entries)(inputs, rest.states)[0], matrix.values().begin());
    return matrix;
  };
  const std::size_t m = next.carriers.size();
  const Matrix f = matrix_of(next.f, m);
  const Matrix v = matrix_of(next.v, m);
  Lines names;
  for (const std::size_t i : next.carriers) names.push_back(dynamics.model.states[i].name);

  Lines lines{describe_state(dynamics, rest.states[0])};
  add_matrix(lines, "New infections, F", f, names);
  add_matrix(lines, "All other changes, V", v, names);
  if (matrix_of({next.is_regular}, 1)[0][0] == 0) {
    lines.emplace_back("No R0: V is singular, since some of these are never left.");
    return lines;
  }
  Matrix whole = f * linalg::inverse(v);
  for (double& entry : whole.values()) entry = -entry;
  add_matrix(lines, "Next-generation matrix, -F V⁻¹", whole, names);

  const Matrix reduced = whole.pick(next.entries, next.entries);
  Lines entry_names;
  for (const std::size_t i : next.entries) entry_names.push_back(names[i]);
  if (reduced.rows() < m) {
    add_matrix(lines, "Reduced to the states that new infections enter", reduced, entry_names);
  }
  add_lower_rank(lines, f.pick_rows(next.entries), reduced, entry_names);
  lines.push_back(fmt::format("R0 = {:.6g}", linalg::spectral_radius(reduced)));
  return lines;
}

}  // namespace

Lines reproduction_report(const Plan& plan) {
  if (std::ranges::none_of(plan.model.states, &State::is_infected)) return {};
  try {
    return describe_r0(plan);
  } catch (const InputError& error) {
    return {fmt::format("No R0: {}.", error.diagnostic().message)};
  }
}

}  // namespace episweep
