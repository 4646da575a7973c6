#include "kernels/ode/clock.hpp"

#include <cmath>

namespace episweep::ode {

Clock::Clock(const Event& event, const Path& path, Builder& builder, Watch& watch)
    : answers_(builder.layout().rows(event.answers)) {
  const Step& step = path.step;
  const Expr alarm = event.at.value_or(INFINITY);
  watch.stops.push_back(alarm);

  Program ask;
  is_due_ = builder.store(both(builder.chosen(), alarm <= just_after(step.time)), ask);
  for (const Expr question : event.questions)
    questions_.push_back(builder.store(question, ask).row);
  ask.values = path.restarted(ask.values);
  ask_ = builder.compile(ask);

  Program change;
  for (const auto& [state, value] : event.set) change.set(step.y_new[state], value);
  change.values = path.restarted(change.values);
  apply_ = builder.compile(Builder::where(is_due_, change));
}

bool Clock::ring(Block& block, const Lanes& stopped) const {
  thread_local std::vector<double> numbers;
  numbers.resize(questions_.size() + answers_.size());
  const auto questions = std::span(numbers).first(questions_.size());
  const auto answers = std::span(numbers).last(answers_.size());

  block.run(ask_, stopped);
  bool has_rung = false;
  for (const Lane lane : stopped) {
    if (block.at(is_due_, lane) == 0) continue;
    for (std::size_t i = 0; i < questions.size(); ++i) questions[i] = block.at(questions_[i], lane);
    block.consultant(questions, answers);
    for (std::size_t i = 0; i < answers.size(); ++i) block.at(answers_[i], lane) = answers[i];
    has_rung = true;
  }
  if (has_rung) apply_(block.packs_of(stopped));
  return has_rung;
}

}  // namespace episweep::ode
