#include "engine/diagnostics/errors.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

constexpr std::size_t excerpt_characters = 100;
constexpr std::size_t characters_before_fault = 60;

std::size_t count_characters(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

/// The offset of the character with that index, or the size of the text if it has fewer.
std::size_t character_offset(std::string_view text, std::size_t index) {
  std::size_t offset = 0;
  for (; offset < text.size(); ++offset) {
    if (starts_character(text[offset]) && index-- == 0) break;
  }
  return offset;
}

/// Tabs become spaces, so that the caret lines up whatever the terminal's tab stops.
std::string shown_text(std::string_view text) {
  std::string shown;
  for (const char byte : printable(text)) {
    shown.append(byte == '\t' ? 4 : 1, byte == '\t' ? ' ' : byte);
  }
  return shown;
}

/// The line, cut to a window round the fault, and the caret under it.
std::string excerpt(std::size_t line_number, std::string_view before, std::string_view rest,
                    std::size_t fault_bytes) {
  const std::size_t leading = count_characters(before);
  const bool is_long = leading + count_characters(rest) > excerpt_characters;
  const std::size_t kept = is_long ? std::min(leading, characters_before_fault) : leading;
  const std::string left = (kept < leading ? "..." : "") +
                           shown_text(before.substr(character_offset(before, leading - kept)));
  const std::string_view right = rest.substr(0, character_offset(rest, excerpt_characters - kept));
  const std::size_t width = display_width(shown_text(right.substr(0, fault_bytes)));
  const std::string number = std::to_string(line_number);
  return fmt::format("\n {} | {}{}{}\n {} | {}^{}", number, left, shown_text(right),
                     right.size() < rest.size() ? "..." : "", std::string(number.size(), ' '),
                     std::string(display_width(left), ' '),
                     std::string(std::max<std::size_t>(width, 1) - 1, '~'));
}

/// A message may quote the user's text, which can be of any length.
std::string abridged(std::string_view text) {
  constexpr std::size_t kept_at_each_end = 1000;
  const std::size_t count = count_characters(text);
  if (count <= 2 * kept_at_each_end) return printable(text);
  return printable(text.substr(0, character_offset(text, kept_at_each_end))) + " ... " +
         printable(text.substr(character_offset(text, count - kept_at_each_end)));
}

std::string format_diagnostic(const Diagnostic& diagnostic, std::string_view severity) {
  const std::string heading = fmt::format("{}: {}", severity, abridged(diagnostic.message));
  const std::string cure = diagnostic.cure.empty() ? "" : "\n  " + abridged(diagnostic.cure);
  const Place& place = diagnostic.place;
  if (!place.source) return heading + cure;

  const std::string_view text = place.source->text;
  const std::string_view head = text.substr(0, place.offset);
  const std::string_view tail = text.substr(head.size());
  const std::string_view before = head.substr(head.rfind('\n') + 1);
  const auto line = static_cast<std::size_t>(std::ranges::count(head, '\n')) + 1;
  return fmt::format("{}:{}:{}: {}{}{}", printable(place.source->name), line,
                     count_characters(before) + 1, heading,
                     excerpt(line, before, tail.substr(0, tail.find('\n')), place.length), cure);
}

}  // namespace

std::string format_error(const Diagnostic& diagnostic) {
  return format_diagnostic(diagnostic, "error");
}

std::string format_warning(const Diagnostic& diagnostic) {
  return format_diagnostic(diagnostic, "warning");
}

InputError::InputError(Place place, std::string message, std::string cure)
    : std::runtime_error(format_error({place, message, cure})),
      diagnostic_{std::move(place), std::move(message), std::move(cure)} {}

InputError::InputError(std::string message, std::string cure)
    : InputError(Place{}, std::move(message), std::move(cure)) {}

}  // namespace episweep
