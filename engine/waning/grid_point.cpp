#include "engine/waning/grid_point.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <thread>

namespace episweep {
namespace {

constexpr double bytes_per_age = 250;  // weights, spectra and the history
constexpr std::size_t cached_ages = 400'000;

double fading_steps(const Survival& law, double step) {
  return std::ceil(law.curve().fading.end() * law.unit / step);
}

// Older ones count only through the plateau, and the first-order scheme has to add those up too.
double past_steps(const Circumstance& circumstance, double step, bool is_first_order) {
  const double all = std::ceil(circumstance.past.oldest() / step);
  return is_first_order ? all : std::min(all, fading_steps(circumstance.law, step));
}

// Euler's scheme takes the inflow at the start of a step, and keeps 1 - loss × step in each after.
memory::Cell first_order_cell(const Past& past, double age, double step) {
  const double loss = past.loss() * step;
  const double inflow = past((age + 1) * step * (1 - 1e-12));
  return {step * inflow * std::exp(loss + age * (loss + std::log1p(-std::min(loss, 0.999))))};
}

}  // namespace

double grid_bytes(const Circumstance& circumstance, const GridSpan& span, GridScheme scheme) {
  const double past = past_steps(circumstance, span.step, scheme.is_first_order);
  const double ages = std::min(past + span.step_count(), fading_steps(circumstance.law, span.step));
  return bytes_per_age * ages + 2 * sizeof(memory::Cell) * past;
}

double grid_bytes_allowed() {
  static const double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                              static_cast<double>(sysconf(_SC_PAGESIZE)) /
                              (2.0 * std::max(1U, std::thread::hardware_concurrency()));
  return bytes;
}

std::shared_ptr<const memory::AgeGrid> AgeGrids::of(const Survival& law, double step,
                                                    std::size_t ages) {
  const Key key{law.shape, step / law.unit, ages};
  if (const auto found = grids_.find(key); found != grids_.end()) return found->second;
  if (ages_ > cached_ages) {
    grids_.clear();
    ages_ = 0;
  }
  auto grid = std::make_shared<const memory::AgeGrid>(law.curve(), step / law.unit, ages,
                                                      scheme_.form, scheme_.is_first_order);
  ages_ += grid->weights.present.size() + memory::block_steps;
  return grids_[key] = std::move(grid);
}

GridPoint::GridPoint(std::span<const Circumstance> circumstances, const GridSpan& span,
                     AgeGrids& grids)
    : span_(span) {
  for (const Circumstance& circumstance : circumstances)
    parts_.push_back(part_for(circumstance, span, grids));
}

GridPoint::Part GridPoint::part_for(const Circumstance& circumstance, const GridSpan& span,
                                    AgeGrids& grids) {
  const auto& [law, past] = circumstance;
  const memory::Curve& curve = law.curve();
  const bool is_first_order = grids.scheme().is_first_order;
  const double steps_back = past_steps(circumstance, span.step, is_first_order);
  const double ages = std::min(steps_back + span.step_count(), fading_steps(law, span.step));
  Part part{&law, grids.of(law, span.step, static_cast<std::size_t>(ages))};
  const std::vector<double>& present = part.grid->weights.present;

  for (std::size_t i = 0; i < static_cast<std::size_t>(steps_back); ++i) {
    const auto age = static_cast<double>(i);
    const memory::Cell cell = is_first_order ? first_order_cell(past, age, span.step)
                                             : past.cell(age * span.step, span.step);
    part.past_total += cell.amount;
    if (i >= present.size()) continue;
    part.past.push_back(cell);
    part.built_up += cell.amount * present[i];
  }
  part.built_up += curve.plateau * part.past_total;
  if (is_first_order) return part;

  part.built_up = past.built_up();
  part.past_total = curve.plateau > 0 ? past.transform(0).real() : 0;
  const double early_loss = present.empty() ? 0 : curve.start - curve.plateau - present[0];
  part.early_rate = early_loss > 1e-13 ? 2 * early_loss / span.step : 0;
  return part;
}

void GridPoint::start_afresh() {
  status_ = lanes::Status::ok;
  for (Part& part : parts_) {
    part.ledger.emplace(part.law->curve(), part.law->unit, *part.grid, span_.step, part.past,
                        part.past_total);
    part.largest = 0;
  }
}

void GridPoint::take_report(Part& part, const GridReport<double>& report, double time) {
  part.largest = std::max(part.largest, report.members);
  if (status_ == lanes::Status::ok) {
    if (report.kept < 0)
      status_ = lanes::Status::step_too_large;
    else if (report.members < -1e-3 * part.largest)
      status_ = lanes::Status::drained;
  }
  part.ledger->keep(report.kept);
  if (report.newcomers > 0) part.ledger->admit(time, report.newcomers / part.law->start());
}

void GridPoint::answer(std::span<const double> questions, std::span<double> answers) {
  const double time = questions[1];
  const double ticks = questions[2];
  if (ticks == 0) start_afresh();
  const double slack = 1e-9 * span_.step + 2e-13 * std::abs(time);
  const bool is_tick = span_.start + ticks * span_.step <= time + slack;
  answers[1] = is_tick ? ticks + 1 : ticks;
  answers[0] = span_.start + answers[1] * span_.step;

  for (std::size_t i = 0; i < parts_.size(); ++i) {
    GridReport<double> report{};
    std::memcpy(&report, &questions[clock_questions + i * report_size], sizeof report);
    take_report(parts_[i], report, time);

    memory::Ledger& ledger = *parts_[i].ledger;
    const double released = std::min(ledger.release(time + slack), std::max(report.members, 0.0));
    const double tilt =
        parts_[i].grid->is_first_order ? 0 : 6 * report.age_moment - 3 * report.entered;
    if (is_tick && ticks > 0) ledger.end_step({report.entered, tilt});
    if (is_tick) ledger.begin_step(time, report.members - released);
    answers[0] = std::min(answers[0], ledger.next_release());

    const memory::Departures flow = ledger.departures();
    const GridOrders<double> orders{flow.at_end, flow.slope, parts_[i].early_rate, released};
    std::memcpy(&answers[clock_answers + i * orders_size], &orders, sizeof orders);
  }
}

}  // namespace episweep
