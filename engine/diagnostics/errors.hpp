#pragma once

#include <stdexcept>
#include <string>

#include "engine/diagnostics/place.hpp"

namespace episweep {

/// What is wrong, where, and what to do about it.
struct Diagnostic {
  Place place;
  std::string message;
  std::string cure;
};

/// `file:line:column: error: message`, the line with a caret under the fault, then the cure.
std::string format_error(const Diagnostic& diagnostic);
std::string format_warning(const Diagnostic& diagnostic);

/// The user's input is at fault, and nothing was written. `what()` is the formatted diagnostic.
class InputError : public std::runtime_error {
 public:
  InputError(Place place, std::string message, std::string cure);
  InputError(std::string message, std::string cure);

  const Diagnostic& diagnostic() const { return diagnostic_; }

 private:
  Diagnostic diagnostic_;
};

/// The work could not be finished: a full disk, an interruption.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace episweep
