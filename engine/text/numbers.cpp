#include "engine/text/numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <string>

#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

/// Digits, signs, marks and `e`, with a space for every other thousands separator.
std::optional<std::string> in_plain_characters(std::string_view text) {
  constexpr std::size_t longest_number = 1000;
  if (text.size() > longest_number) return std::nullopt;
  std::string plain;
  for (std::size_t at = 0; at < text.size();) {
    const auto [code, size] = character_at(text, at);
    if (is_digit(code) || code == '.' || code == ',' || code == '+') {
      plain += static_cast<char>(code);
    } else if (code >= U'０' && code <= U'９') {
      plain += static_cast<char>(code - U'０' + '0');
    } else if (is_minus(code)) {
      plain += '-';
    } else if (code == 'e' || code == 'E') {
      plain += 'e';
    } else if (is_blank(code) || is_single_quote(code)) {
      plain += ' ';
    } else {
      return std::nullopt;
    }
    at += size;
  }
  return plain;
}

/// Groups have three digits; those before the last may have two, as in India's 12,34,567.
std::optional<std::string> without_thousands(std::string_view whole) {
  const std::size_t first = whole.find_first_of("., ");
  if (first == std::string_view::npos) return std::string(whole);
  if (first == 0 || first > 3 || whole[0] == '0') return std::nullopt;
  const char separator = whole[first];
  std::string digits(whole.substr(0, first));
  for (std::size_t at = first; at < whole.size();) {
    const std::size_t end = std::min(whole.find(separator, at + 1), whole.size());
    const std::string_view group = whole.substr(at + 1, end - at - 1);
    const bool is_lakh = group.size() == 2 && separator == ',' && end < whole.size();
    if ((group.size() != 3 && !is_lakh) || !std::ranges::all_of(group, is_digit)) {
      return std::nullopt;
    }
    digits += group;
    at = end;
  }
  return digits;
}

}  // namespace

std::optional<double> read_number(std::string_view text, char decimal) {
  const auto plain = in_plain_characters(text);
  if (!plain) return std::nullopt;
  std::string_view rest = *plain;
  const bool is_negative = rest.starts_with('-');
  if (is_negative || rest.starts_with('+')) rest.remove_prefix(1);
  const std::size_t whole_size = std::min({rest.find(decimal), rest.find('e'), rest.size()});
  auto digits = without_thousands(rest.substr(0, whole_size));
  if (!digits || digits->starts_with('-')) return std::nullopt;
  rest.remove_prefix(whole_size);
  if (rest.starts_with(decimal)) {
    *digits += '.';
    rest.remove_prefix(1);
  }
  *digits += rest;

  double value = 0;
  const char* const end = digits->data() + digits->size();
  const auto [stop, error] = std::from_chars(digits->data(), end, value);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return is_negative ? -value : value;
}

bool looks_like_number(std::string_view text) {
  return read_number(text, '.') || read_number(text, ',');
}

bool is_missing(std::string_view text) {
  constexpr std::array<std::string_view, 16> markers = {
      "",     "na",   "n/a",     "n.a.", "#n/a", "<na>", "nan", "x",
      "null", "none", "missing", "-",    "--",   ".",    "..",  "?"};
  if (!text.empty() && is_digit(text.back())) return false;
  return std::ranges::find(markers, fold_case(text)) != markers.end();
}

}  // namespace episweep
