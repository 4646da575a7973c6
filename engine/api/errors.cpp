#include "engine/api/errors.hpp"

#include <algorithm>

#include "engine/run/tiles.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

Message message_of(const Diagnostic& diagnostic, std::string formatted) {
  Message message{
      .text = diagnostic.message, .cure = diagnostic.cure, .formatted = std::move(formatted)};
  const Place& place = diagnostic.place;
  if (!place.source) return message;
  const std::string_view before = std::string_view(place.source->text).substr(0, place.offset);
  message.file = place.source->name;
  message.line = std::ranges::count(before, '\n') + 1;
  message.column = 1;
  for (std::size_t at = before.rfind('\n') + 1; at < before.size(); ++message.column) {
    at += character_at(before, at).size;
  }
  return message;
}

Error plain_error(Error::Kind kind, const std::string& text) {
  return {kind, {.text = text, .formatted = "error: " + printable(text)}};
}

}  // namespace

Error::Error(Kind kind, Message message)
    : std::runtime_error(message.formatted), kind_(kind), message_(std::move(message)) {}

Message warning_message(const Diagnostic& warning) {
  return message_of(warning, format_warning(warning));
}

void rethrow_as_error() try { throw; } catch (const InputError& error) {
  throw Error(Error::Kind::bad_input, message_of(error.diagnostic(), error.what()));
} catch (const std::invalid_argument& error) {  // the kernels know no InputError
  throw plain_error(Error::Kind::bad_input, error.what());
} catch (const Cancelled& error) {
  throw plain_error(Error::Kind::cancelled, error.what());
} catch (const RunError& error) {
  throw plain_error(Error::Kind::unfinished, error.what());
} catch (const std::system_error& error) {
  throw plain_error(Error::Kind::unfinished, error.what());
} catch (const std::bad_alloc&) {
  throw plain_error(Error::Kind::unfinished, "out of memory");
}

}  // namespace episweep
