#include "engine/text/dates.hpp"

#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

namespace chrono = std::chrono;

/// A run of digits or of letters, and the character before it.
struct DatePart {
  std::string text;
  char before = ' ';

  bool is_number() const { return is_digit(text[0]) && text.size() <= 9; }
  int number() const { return is_number() ? std::stoi(text) : -1; }
};
using DateParts = std::vector<DatePart>;

DateParts split_date(std::string_view text) {
  DateParts parts;
  char previous = ' ';
  const auto is_word = [](char c) {
    return std::string_view(" -/.,:+").find(c) == std::string_view::npos;
  };
  for (const char c : fold_case(text)) {
    if (is_word(c)) {
      if (!is_word(previous) || is_digit(c) != is_digit(previous)) parts.push_back({"", previous});
      parts.back().text += c;
    }
    previous = c;
  }
  return parts;
}

/// Takes `12:30:15.5 pm +01:00` off the end, and returns it in days.
std::optional<double> take_time(DateParts& parts) {
  const auto minutes = std::ranges::find(parts, ':', &DatePart::before);
  if (minutes == parts.end()) return 0;
  if (minutes == parts.begin()) return std::nullopt;
  int hour = std::prev(minutes)->number();
  if (hour < 0 || hour > 24 || minutes->number() < 0 || minutes->number() > 59) return std::nullopt;
  double seconds = 60.0 * minutes->number();
  double unit = 1;  // of the next field after a colon
  for (auto part = std::next(minutes); part != parts.end(); ++part) {
    if (part->text == "am" || part->text == "pm") {
      hour = hour % 12 + (part->text == "pm" ? 12 : 0);
    } else if (!part->is_number()) {
      if (part->text != "z" && part->text != "utc" && part->text != "gmt") return std::nullopt;
    } else if (part->before == ':') {
      seconds += unit * part->number();
    } else if (part->before == '.') {
      seconds += std::stod("." + part->text);
    } else if (part->before == '+' || part->before == '-') {
      // An offset is ignored: local midnights stay whole days apart across a change of clocks.
      unit = 0;
    } else {
      return std::nullopt;
    }
  }
  parts.erase(std::prev(minutes), parts.end());
  return (3600.0 * hour + seconds) / 86400;
}

bool abbreviates(const std::string& word, std::string_view full) {
  return word.size() >= 3 && full.starts_with(word);
}

bool is_filler(const DatePart& part) {
  constexpr std::array<std::string_view, 7> weekdays = {
      "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
  constexpr std::array<std::string_view, 6> words = {"st", "nd", "rd", "th", "of", "t"};
  return std::ranges::find(words, part.text) != words.end() ||
         std::ranges::any_of(weekdays, [&](auto day) { return abbreviates(part.text, day); });
}

/// From 1, or 0 if the part names no month.
int named_month(const DatePart& part) {
  constexpr std::array<std::string_view, 12> months = {
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  const auto* const found =
      std::ranges::find_if(months, [&](auto month) { return abbreviates(part.text, month); });
  return found == months.end() ? 0 : static_cast<int>(found - months.begin()) + 1;
}

std::optional<double> calendar_day(const DatePart& year, int month, int day) {
  const bool is_short = year.text.size() == 2;
  if (!year.is_number() || (!is_short && year.text.size() != 4)) return std::nullopt;
  if (month < 1 || month > 12 || day < 1 || day > 31) return std::nullopt;
  const int century = year.number() < 69 ? 2000 : 1900;  // as POSIX has it
  const auto date = chrono::year(year.number() + (is_short ? century : 0)) / month / day;
  if (!date.ok()) return std::nullopt;
  return chrono::sys_days(date).time_since_epoch().count();
}

/// The Monday of an ISO week.
std::optional<double> week_start(const DatePart& year, int week) {
  const auto in_first_week = calendar_day(year, 1, 4);
  if (!in_first_week || week < 1 || week > 53) return std::nullopt;
  const chrono::weekday weekday(chrono::sys_days(chrono::days(static_cast<int>(*in_first_week))));
  return *in_first_week - (weekday.iso_encoding() - 1) + 7 * (week - 1);
}

std::optional<double> day_of_three(const DateParts& parts, DateOrder order) {
  const DatePart& a = parts[0];
  const DatePart& b = parts[1];
  const DatePart& c = parts[2];
  const bool is_year_first = a.is_number() && a.text.size() == 4;
  if (b.text == "w") return is_year_first ? week_start(a, c.number()) : std::nullopt;
  if (named_month(a) > 0) return calendar_day(c, named_month(a), b.number());
  if (named_month(b) > 0) {
    return is_year_first ? calendar_day(a, named_month(b), c.number())
                         : calendar_day(c, named_month(b), a.number());
  }
  if (is_year_first || order == DateOrder::ymd) return calendar_day(a, b.number(), c.number());
  return order == DateOrder::dmy ? calendar_day(c, b.number(), a.number())
                                 : calendar_day(c, a.number(), b.number());
}

std::optional<double> day_of(const DateParts& parts, DateOrder order) {
  const auto is_thousands = [](const DatePart& part) {
    return part.is_number() && part.text.size() == 3;
  };
  if (std::ranges::any_of(parts, is_thousands)) return std::nullopt;
  if (parts.size() == 3) return day_of_three(parts, order);
  if (parts.size() == 2 && parts[1].text.size() == 4 && named_month(parts[0]) > 0) {
    return calendar_day(parts[1], named_month(parts[0]), 1);
  }
  if (parts.size() == 2 && parts[0].text.size() == 4 && parts[1].before == '-') {
    return calendar_day(parts[0], parts[1].number(), 1);
  }
  const int compact = parts.size() == 1 ? parts[0].number() : 0;
  if (compact < 1800'00'00 || compact > 2200'00'00) return std::nullopt;
  return calendar_day({std::to_string(compact / 10000)}, compact / 100 % 100, compact % 100);
}

}  // namespace

std::optional<double> read_date(std::string_view text, DateOrder order) {
  DateParts parts = split_date(text);
  const auto time = take_time(parts);
  std::erase_if(parts, is_filler);
  const auto day = day_of(parts, order);
  if (!time || !day) return std::nullopt;
  return *day + *time;
}

bool is_date(std::string_view text) {
  return read_date(text, DateOrder::dmy) || read_date(text, DateOrder::mdy) ||
         read_date(text, DateOrder::ymd);
}

}  // namespace episweep
