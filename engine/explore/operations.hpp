// What the page can ask of the engine. The page says what to solve through settings, as `--set`
// does, so nothing is kept here from one request to the next.
//
//   start    the built-in studies, and what the command line named
//   read     {text, settings}: the study's parameters and resolved text
//   check    {text, settings}: its warnings, datasets and states
//   run      {text, settings}: its result, with the values
//   save     {text, settings}: its result as an HDF5 file
//   slice    {name, stretches}: part of a dataset of the open result
//   stored   the open result's file
//   cancel   nothing, but like any request it stops those that it replaces
//
// A request is a JSON object that also holds the `tab`, `lane` and `serial` of its Ticket.
#pragma once

#include <istream>

#include "engine/explore/subject.hpp"
#include "engine/explore/turns.hpp"

namespace episweep::explore {

struct Reply {
  int status = 200;
  /// A file; or a line of JSON, followed by any values as doubles in this machine's byte order.
  std::shared_ptr<std::istream> body;
};

class Operations {
 public:
  Operations(const std::string& source, std::stop_token shutdown)
      : subject_(source), turns_(std::move(shutdown)) {}

  /// Many threads may call this at once. A failure is a reply too: {"error": Message}.
  Reply answer(std::string_view operation, const std::string& request);

 private:
  Subject subject_;
  Turns turns_;
};

}  // namespace episweep::explore
