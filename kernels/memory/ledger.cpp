#include "kernels/memory/ledger.hpp"

#include <algorithm>
#include <cmath>

namespace episweep::memory {

AgeGrid::AgeGrid(const Curve& curve, double curve_step, std::size_t ages, Form form,
                 bool first_order)
    : is_first_order(first_order) {
  const auto weigh = first_order ? first_order_weights : tilted_weights;
  const auto prepare = form == Form::transport ? prepare_transport : prepare_renewal;
  weights = weigh(curve, curve_step, ages);
  make_history = prepare(weights);
}

Ledger::Ledger(const Curve& curve, double unit, const AgeGrid& grid, double step,
               std::span<const Cell> past, double past_total)
    : curve_(curve),
      unit_(unit),
      grid_(grid),
      step_(step),
      history_(grid.make_history()),
      ever_entered_(past_total),
      step_end_(-INFINITY) {
  std::vector<CellBlock> blocks(past.size() / block_steps + 1);
  for (std::size_t age = 0; age < past.size(); ++age) {
    blocks[blocks.size() - 1 - age / block_steps][block_steps - 1 - age % block_steps] = past[age];
  }
  block_ = blocks.back();
  blocks.pop_back();
  ahead_ = history_->start(blocks);
}

void Ledger::keep(double share) {
  kept_in_step_ *= share;
  ever_entered_ *= share;
  for (Cohort& cohort : cohorts_) cohort.amount *= share;
  departures_ = {departures_.at_end * share, departures_.slope * share};
}

void Ledger::admit(double time, double amount) {
  cohorts_.push_back({time, amount});
  ever_entered_ += amount;
  const double rest = step_end_ - time;
  if (rest < 1e-6 * step_) return;
  const double leaving =
      amount * (curve_.start - curve_.plateau) - outlook_of(cohorts_.back(), time, rest).at_end;
  if (leaving > 1e-13 * amount) departures_.at_end += leaving / rest;
}

double Ledger::release_time(const Cohort& cohort) const {
  if (grid_.is_first_order || cohort.jumps_passed == curve_.jumps.size()) return INFINITY;
  return cohort.entry + curve_.jumps[cohort.jumps_passed].age * unit_;
}

double Ledger::next_release() const {
  double first = INFINITY;
  for (const Cohort& cohort : cohorts_) first = std::min(first, release_time(cohort));
  return first;
}

double Ledger::release(double time) {
  double released = 0;
  for (Cohort& cohort : cohorts_) {
    while (release_time(cohort) <= time) {
      released += cohort.amount * curve_.jumps[cohort.jumps_passed++].size;
    }
  }
  return released;
}

// As if the jumps on the way took nobody, for those are released apart from the flow.
Outlook Ledger::outlook_of(const Cohort& cohort, double time, double span) const {
  const double age = (time - cohort.entry) / unit_;
  const double width = span / unit_;
  if (grid_.is_first_order) return {cohort.amount * curve_.fading((age + width) * just_after), 0};
  Outlook share{curve_.fading(age + width), curve_.fading.moments(age, width)[0]};
  for (const Curve::Jump jump : std::span(curve_.jumps).subspan(cohort.jumps_passed)) {
    if (jump.age > age + width) break;
    share.at_end += jump.size;
    share.on_average += jump.size * (age + width - jump.age) / width;
  }
  return {cohort.amount * share.at_end, cohort.amount * share.on_average};
}

Outlook Ledger::outlook_of_cells() const {
  const Outlook older = ahead_[filled_ - 1];
  Outlook sum{kept_in_block_ * older.at_end, kept_in_block_ * older.on_average};
  for (std::size_t age = 0; age < filled_; ++age) {
    sum += grid_.weights.outlook(age, block_[filled_ - 1 - age]);
  }
  return sum;
}

void Ledger::end_step(Cell entered) {
  if (filled_ == block_steps) {
    ahead_ = history_->advance(block_, kept_in_block_);
    filled_ = 0;
    kept_in_block_ = 1;
  }
  for (Cell& cell : std::span(block_).first(filled_)) {
    cell = {cell.amount * kept_in_step_, cell.tilt * kept_in_step_};
  }
  kept_in_block_ *= kept_in_step_;
  kept_in_step_ = 1;
  block_[filled_++] = entered;
  ever_entered_ += entered.amount;
}

void Ledger::begin_step(double time, double members) {
  step_end_ = time + step_;
  std::erase_if(cohorts_, [&](const Cohort& cohort) {
    return time - step_ > cohort.entry + curve_.fading.end() * unit_;
  });
  Outlook outlook = outlook_of_cells();
  outlook += {curve_.plateau * ever_entered_, curve_.plateau * ever_entered_};
  for (const Cohort& cohort : cohorts_) outlook += outlook_of(cohort, time, step_);

  // Rounding alone must not send anybody on before their time.
  double leaving = members - std::max(outlook.at_end, 0.0);
  if (leaving <= 1e-13 * std::abs(members)) leaving = 0;
  const double wanted_tilt = 6 * (outlook.on_average - members) + 3 * leaving;
  const double tilt = grid_.is_first_order ? 0 : std::clamp(wanted_tilt, -leaving, leaving);
  departures_ = {(leaving + tilt) / step_, 2 * tilt / (step_ * step_)};
}

}  // namespace episweep::memory
