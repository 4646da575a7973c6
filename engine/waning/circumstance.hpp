// Each waning's law and past, as numbers at one point.
#pragma once

#include "engine/model/plan.hpp"
#include "engine/waning/law.hpp"
#include "engine/waning/past.hpp"
#include "kernels/lanes/batch.hpp"

namespace episweep {

struct Circumstance {
  Survival law;
  Past past;  // `past.built_up()` is the value of `Waning::built_up`
};

/// Copy it for each thread: copies share the compiled code and the curves.
class CircumstanceReader {
 public:
  /// Throws InputError if a past inflow cannot be worked out from the starting state.
  explicit CircumstanceReader(const Plan& plan, std::optional<double> fit_tolerance = {});
  CircumstanceReader(const CircumstanceReader& other);
  CircumstanceReader& operator=(const CircumstanceReader&) = delete;

  /// At the point with these values of the model's inputs. Gives `bad_curve` for a faulty law,
  /// `bad_start` for a past inflow that adds up without bound, and else `ok`.
  lanes::Status read(std::span<const double> inputs);
  lanes::Status read(const lanes::Batch& batch, std::size_t point);

  /// One for each waning, as last read.
  const std::vector<Circumstance>& circumstances() const { return circumstances_; }
  /// The waning that the last `read` failed on.
  std::size_t culprit() const { return culprit_; }
  /// Whether the waning's law is the same at every point.
  bool has_constant_law(std::size_t waning) const;

 private:
  struct Recipe;
  struct Scratch {
    lanes::Frame frame;
    std::vector<double> values;
    std::vector<double> earlier_values;  // what the circumstance was last made from
    bool is_current = false;
  };

  void make_scratch();
  std::size_t input_count() const { return arguments_.size() - circumstances_.size(); }
  lanes::Status update_all();
  lanes::Status update(const Recipe& recipe, Scratch& scratch);

  std::shared_ptr<const std::vector<Recipe>> recipes_;  // each after those that it needs
  std::vector<double> arguments_;                       // the inputs, then each `built_up`
  std::vector<Circumstance> circumstances_;
  std::vector<Scratch> scratch_;
  std::size_t culprit_ = 0;
  std::vector<const double*> argument_places_;
  std::vector<double*> result_places_;
};

}  // namespace episweep
