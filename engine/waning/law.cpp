#include "engine/waning/law.hpp"

#include <boost/math/special_functions/gamma.hpp>
#include <map>
#include <mutex>
#include <numbers>

#include "engine/waning/formula.hpp"

namespace episweep {
namespace {

constexpr double most_stages = 24;
constexpr std::size_t cached_pieces = 400'000;  // about 60 MB
constexpr double endless = std::numeric_limits<double>::infinity();

enum class Family { constant, step, gamma, weibull, lognormal, titre, formula };

// A law with its unit of time taken out.
struct Standard {
  Family family = Family::constant;
  double shape = 0;
  double unit = 1;
};

Standard scaled(Family family, double shape, double unit) {
  if (unit <= 0) return {Family::constant, 0};
  return std::isinf(unit) ? Standard{Family::constant, 1} : Standard{family, shape, unit};
}

double normal_cdf_of(double x) {
  return std::erfc(-x / std::numbers::sqrt2) / 2;
}

std::optional<Standard> standard_titre(double start, double decay, double sdlog, double threshold) {
  const double margin = std::log(start / threshold);
  if (!std::isfinite(margin) || std::isinf(decay) || std::isinf(sdlog)) return {};
  if (sdlog == 0) return scaled(Family::step, 0, margin > 0 ? margin / decay : 0);
  if (decay == 0) return Standard{Family::constant, normal_cdf_of(margin / sdlog)};
  return Standard{Family::titre, margin / sdlog, sdlog / decay};
}

std::optional<Standard> standard_of(Law::Kind kind, std::span<const double> a) {
  if (kind == Law::Kind::survival) return Standard{Family::formula};
  if (!std::ranges::all_of(a, [](double value) { return value >= 0; })) return {};
  if (kind == Law::Kind::titre) return standard_titre(a[0], a[1], a[2], a[3]);
  if (kind == Law::Kind::exponential) return scaled(Family::gamma, 1, a[0]);
  if (kind == Law::Kind::fixed || (kind == Law::Kind::lognormal && a[1] == 0)) {
    return scaled(Family::step, 0, a[0]);
  }
  if (a[1] == 0 || a[1] > 1e9) return {};
  if (kind == Law::Kind::gamma) return scaled(Family::gamma, a[1], a[0] / a[1]);
  return scaled(kind == Law::Kind::weibull ? Family::weibull : Family::lognormal, a[1], a[0]);
}

double survival_at(const Standard& law, double age) {
  using namespace boost::math::policies;
  using Plain =
      policy<promote_double<false>, overflow_error<ignore_error>, evaluation_error<ignore_error>>;
  switch (law.family) {
    case Family::step: return age < 1 ? 1 : 0;
    case Family::gamma: return boost::math::gamma_q(law.shape, age, Plain());
    case Family::weibull: return std::exp(-std::pow(age, law.shape));
    case Family::lognormal: return normal_cdf_of(-std::log(age) / law.shape);
    case Family::titre: return normal_cdf_of(law.shape - age);
    default: return law.shape;
  }
}

double abscissa_of(const Standard& law, const memory::Curve& curve) {
  if (curve.plateau > 0 || law.family == Family::lognormal) return 0;
  if (law.family == Family::gamma) return -1;
  if (law.family == Family::weibull && law.shape <= 1) return law.shape < 1 ? 0 : -1;
  if (law.family != Family::formula) return -endless;
  // All that is known of a formula is how fast its tail falls.
  const double last_stretch = curve.fading.end() - curve.age_at(1e-12);
  return last_stretch < 1e-6 * curve.half_life ? -endless : std::log(1e-4) / last_stretch;
}

Shape shape_of(const Standard& law, memory::Curve curve, std::optional<double> fit_tolerance) {
  Shape shape{std::move(curve)};
  if (shape.curve.fault != memory::Curve::Fault::none) return shape;
  shape.abscissa = abscissa_of(law, shape.curve);
  if (law.family == Family::gamma) shape.gamma_shape = law.shape;
  if (shape.gamma_shape <= most_stages && shape.gamma_shape == std::floor(shape.gamma_shape)) {
    shape.stages = static_cast<std::size_t>(shape.gamma_shape);
  }
  if (fit_tolerance && shape.stages == 0) {
    shape.modes = memory::fit_modes(shape.curve, *fit_tolerance);
    shape.has_fine_modes = *fit_tolerance <= fine_fit;
  }
  return shape;
}

}  // namespace

struct LawFamily::Shared {
  using Key = std::pair<int, std::vector<double>>;  // the family, and what sets its shape

  Law law;
  std::optional<double> fit_tolerance;
  std::optional<Formula> formula;

  std::mutex mutex;
  std::map<Key, std::shared_ptr<const Shape>> shapes;
  std::size_t pieces = 0;

  memory::Curve curve_of(const Standard& standard, std::span<const double> arguments) const {
    if (formula) {
      return memory::make_curve(formula->sampler(arguments),
                                formula->corners(arguments, 0, endless));
    }
    return memory::make_curve([&](std::span<const double> ages, std::span<double> values) {
      for (std::size_t i = 0; i < ages.size(); ++i) values[i] = survival_at(standard, ages[i]);
    });
  }
};

LawFamily::LawFamily(const Model& model, const Law& law, std::optional<double> fit_tolerance)
    : shared_(std::make_shared<Shared>()) {
  shared_->law = law;
  shared_->fit_tolerance = fit_tolerance;
  if (law.kind == Law::Kind::survival)
    shared_->formula.emplace(model, law.arguments[0], model.since);
}

const Exprs& LawFamily::arguments() const {
  const Shared& shared = *shared_;
  return shared.formula ? shared.formula->arguments() : shared.law.arguments;
}

Survival LawFamily::at(std::span<const double> arguments) const {
  Shared& shared = *shared_;
  const std::optional<Standard> standard = standard_of(shared.law.kind, arguments);
  if (!standard || std::ranges::any_of(arguments, [](double a) { return std::isnan(a); }))
    return {};
  Shared::Key key{static_cast<int>(standard->family), {standard->shape}};
  if (shared.formula) key.second.assign(arguments.begin(), arguments.end());

  std::unique_lock lock(shared.mutex);
  if (const auto found = shared.shapes.find(key); found != shared.shapes.end()) {
    return {found->second, standard->unit};
  }
  // Two threads may make the same shape, which is better than one waiting for every fit.
  lock.unlock();
  const auto shape = std::make_shared<const Shape>(
      shape_of(*standard, shared.curve_of(*standard, arguments), shared.fit_tolerance));
  lock.lock();
  shared.pieces += shape->curve.fading.pieces().size() + 8;
  if (shared.pieces > cached_pieces) {
    shared.shapes.clear();
    shared.pieces = 0;
  }
  shared.shapes.emplace(std::move(key), shape);
  return {shape, standard->unit};
}

bool is_same_law(const Law& a, const Law& b) {
  return a.kind == b.kind && std::ranges::equal(a.arguments, b.arguments, &Expr::same_as);
}

std::string_view range_of(Law::Kind kind) {
  switch (kind) {
    case Law::Kind::exponential: return "a mean of 0 or more";
    case Law::Kind::gamma: return "a mean of 0 or more, and a shape above 0";
    case Law::Kind::weibull: return "a scale of 0 or more, and a shape above 0";
    case Law::Kind::lognormal: return "a median and an sdlog of 0 or more";
    case Law::Kind::fixed: return "a duration of 0 or more";
    case Law::Kind::titre:
      return "a start and a threshold above 0, and a decay and an sdlog of 0 or more (with a "
             "negative decay the curve rises)";
    default: return "parameters that are numbers";
  }
}

}  // namespace episweep
