#pragma once

#include "engine/diagnostics/errors.hpp"
#include "engine/run/job.hpp"

namespace episweep {

struct Study;

struct Prepared {
  std::unique_ptr<Job> job;
  std::vector<Diagnostic> warnings;  // the study's own among them
  std::string report;                // for standard output: the fit, if there is one
};

/// Fits the study if it asks for that, and compiles its sweep. Throws InputError.
Prepared prepare(const Study& study);

}  // namespace episweep
