// A problem with wanings, compiled for one form of each, and the points that wait to be solved by
// it.
#pragma once

#include "engine/waning/grid_point.hpp"
#include "kernels/ode/solver.hpp"

namespace episweep {

/// Which of a problem's wanings go on a grid, and how that is solved.
struct MemoryChoice {
  explicit MemoryChoice(const Plan& plan);

  /// Empty if the law can take none of the forms allowed. `step` is NaN if the study has none.
  std::optional<Form> form_for(const Survival& law, double step) const;

  MemoryForm memory;
  bool has_fixed_steps;
  GridScheme scheme;
  std::optional<double> fit_tolerance;
};

struct Variant {
  /// The reader is at some point with these forms.
  Variant(const Plan& plan, const ode::Problem& problem, std::vector<Form> its_forms,
          const CircumstanceReader& reader);

  /// Appends the values of the inputs that follow the model's, but for the grid's own.
  void add_terms(std::span<const Circumstance> circumstances, std::vector<double>& terms) const;

  std::vector<Form> forms;
  std::vector<bool> has_law_inputs;
  std::vector<bool> has_past_inputs;
  /// For each waning on the grid, the input that holds `built_up`, if it has a past.
  std::vector<std::optional<std::size_t>> grid_parts;

  /// If not zero, the step is to be found by halving. Each compartment on the grid then has
  /// `checks_per_part` probes for that, after the problem's own.
  double step_tolerance = 0;
  static constexpr std::size_t checks_per_part = 3;

  std::size_t input_count = 0;
  std::size_t own_probe_count = 0;
  std::vector<std::size_t> widths;  // by probe
  std::optional<ode::Solver> solver;
};

/// Points in the layout of a variant's solver.
class PointTable {
 public:
  explicit PointTable(const Variant& variant);

  std::size_t size() const { return status.size(); }
  void add(std::span<const double> values);
  void clear();
  /// Sizes the results.
  lanes::Batch batch(const std::atomic<bool>* stop);
  std::span<const double> result(std::size_t probe, std::size_t row) const;

  std::vector<std::vector<double>> inputs;
  std::vector<lanes::Status> status;

 private:
  const std::vector<std::size_t>& widths_;
  std::vector<std::vector<double>> results_;
};

}  // namespace episweep
