// What lies behind a Sweep, for the parts of the program that need more than the public header.
#pragma once

#include <mutex>

#include "engine/episweep.hpp"
#include "engine/run/job.hpp"
#include "engine/study/study.hpp"

namespace episweep {

class Sweep::State {
 public:
  using Loader = std::function<Study(const Settings&)>;

  State(Loader loader, Settings settings);
  std::shared_ptr<State> with(const Settings& more) const;

  const Study& study() const { return study_; }
  /// These two prepare the study on the first call, and throw InputError.
  const Job& job(unsigned threads = 0);
  const Preview& preview(unsigned threads);

 private:
  Loader loader_;
  Settings settings_;
  Study study_;
  std::mutex mutex_;
  std::unique_ptr<Job> job_;
  Preview preview_;
};

}  // namespace episweep
