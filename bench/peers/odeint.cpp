#include <boost/numeric/odeint/algebra/array_algebra.hpp>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_cash_karp54.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>

#include "bench/peers/models.hpp"
#include "bench/peers/peers.hpp"

namespace episweep::bench {
namespace {

namespace odeint = boost::numeric::odeint;

template <class Model, template <class...> class Stepper>
Answers with_odeint(const std::vector<Point>& points, Tolerances tolerances) {
  using State = std::array<double, Model::size>;
  using Controlled = odeint::controlled_runge_kutta<Stepper<State>>;
  Answers answers;
  answers.reserve(points.size());
  for (const Point& point : points) {
    const Model model{point.first, point.second};
    State y = Model::start_state;
    odeint::integrate_adaptive(
        Controlled(
            typename Controlled::error_checker_type(tolerances.absolute, tolerances.relative)),
        [&](const State& x, State& rate, double time) { model(x.data(), rate.data(), time); }, y,
        0.0, Model::until, 0.5);
    answers.push_back(Model::answer(y.data()));
  }
  return answers;
}

}  // namespace

Peer* const pest_dopri5 = with_odeint<Pest<double>, odeint::runge_kutta_dopri5>;
Peer* const pest_cash_karp = with_odeint<Pest<double>, odeint::runge_kutta_cash_karp54>;
Peer* const pest_fehlberg78 = with_odeint<Pest<double>, odeint::runge_kutta_fehlberg78>;
Peer* const sir_dopri5 = with_odeint<Sir, odeint::runge_kutta_dopri5>;
Peer* const seasonal_dopri5 = with_odeint<Seasonal, odeint::runge_kutta_dopri5>;
Peer* const seasonal_fehlberg78 = with_odeint<Seasonal, odeint::runge_kutta_fehlberg78>;
Peer* const groups_dopri5 = with_odeint<Groups<true>, odeint::runge_kutta_dopri5>;
Peer* const groups_by_rows = with_odeint<Groups<false>, odeint::runge_kutta_dopri5>;
Peer* const groups_fehlberg78 = with_odeint<Groups<true>, odeint::runge_kutta_fehlberg78>;

}  // namespace episweep::bench
