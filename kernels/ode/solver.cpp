#include "kernels/ode/solver.hpp"

#include <algorithm>
#include <mutex>

#include "kernels/ode/driver.hpp"

namespace episweep::ode {
namespace {

// The cost of compiling the factorisation grows as the cube of this.
constexpr std::size_t most_implicit_states = 150;

Problem with_method(Problem problem, Method method) {
  problem.settings.method = method;
  return problem;
}

bool is_smooth(const System& system) {
  const auto has_corner = [](const expr::Node* node) {
    using enum expr::Op;
    constexpr std::array corners{abs, min, max, sqrt, floor, less, less_equal, pow, search};
    return std::ranges::count(corners, node->op) > 0;
  };
  return system.events.empty() &&
         std::ranges::none_of(expr::nodes_under(system.rates()), has_corner);
}

// Verner's longer steps pay off at most tolerances, unless stops cut them short. But each sample
// costs it a whole step, so a series does better without it.
Method first_method(const Problem& problem) {
  if (problem.settings.method != Method::automatic) return problem.settings.method;
  const bool has_series = std::ranges::any_of(
      problem.probes, [](const Probe& probe) { return probe.kind == Probe::Kind::series; });
  const double loosest = is_smooth(problem.system) ? 1e-4 : 1e-8;
  return problem.settings.rtol <= loosest && !has_series ? Method::vern7 : Method::tsit5;
}

}  // namespace

struct Solver::Methods {
  explicit Methods(const Problem& its_problem)
      : problem(its_problem),
        can_hand_over(problem.settings.method == Method::automatic && !problem.system.is_discrete &&
                      problem.system.states.size() <= most_implicit_states),
        first(with_method(problem, first_method(problem))) {}

  // Compiled only once some point needs it.
  const Integrator& implicit() {
    std::call_once(compiled, [&] { second.emplace(with_method(problem, Method::rosenbrock)); });
    return *second;
  }

  Problem problem;
  bool can_hand_over;
  Integrator first;
  std::once_flag compiled;
  std::optional<Integrator> second;
};

Solver::Solver(const Problem& problem) : methods_(std::make_shared<Methods>(problem)) {}

Method Solver::method() const {
  return methods_->first.problem.settings.method;
}

lanes::Worker Solver::make_worker(const Consultant& consultant) const {
  return [methods = methods_, consultant,
          first = std::make_shared<Driver>(methods_->first, methods_->can_hand_over, consultant),
          second = std::shared_ptr<Driver>()](const lanes::Batch& batch) mutable {
    first->solve(batch, Status::ok);
    if (std::ranges::find(batch.status, Status::stiff) == batch.status.end()) return;
    if (!second) second = std::make_shared<Driver>(methods->implicit(), false, consultant);
    second->solve(batch, Status::stiff);
  };
}

}  // namespace episweep::ode
