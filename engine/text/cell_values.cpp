#include "engine/text/cell_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "engine/diagnostics/errors.hpp"
#include "engine/text/numbers.hpp"

namespace episweep {
namespace {

constexpr double missing_value = std::numeric_limits<double>::quiet_NaN();

bool has_mark(const Cell& cell) {
  return cell.text.find_first_of(".,") != std::string::npos;
}

/// How many cells are numbers with one decimal mark only.
struct MarkEvidence {
  std::size_t points = 0;
  std::size_t commas = 0;

  void add(const std::vector<Cell>& cells) {
    for (const Cell& cell : cells) {
      if (!has_mark(cell)) continue;
      const bool with_point = read_number(cell.text, '.').has_value();
      const bool with_comma = read_number(cell.text, ',').has_value();
      if (with_point != with_comma) ++(with_point ? points : commas);
    }
  }
};

/// `cell` is like `1,234` or `1.234`, and nothing in the file settles it. A point is taken as the
/// mark only where the file's form makes anything else far-fetched.
char conventional_mark(const Cell& cell, const std::vector<Cell>& cells, const Sheet& sheet) {
  const bool has_whole_numbers = std::ranges::any_of(
      cells, [](const Cell& other) { return !has_mark(other) && looks_like_number(other.text); });
  const bool is_clear =
      cell.text.find(',') != std::string::npos
          ? sheet.delimiter == ',' && has_whole_numbers
          : sheet.delimiter == ',' || (sheet.delimiter != ';' && !has_whole_numbers);
  if (is_clear) return '.';
  throw InputError(
      sheet.place_of(cell),
      fmt::format("`{}` is ambiguous: it could be {} or {}", cell.text,
                  read_number(cell.text, '.').value_or(0), read_number(cell.text, ',').value_or(0)),
      R"(give the decimal mark beside the file's name: `decimal = "."` or `decimal = ","`)");
}

char decimal_mark(const std::vector<Cell>& cells, const Sheet& sheet) {
  MarkEvidence evidence;
  evidence.add(cells);
  if (evidence.points + evidence.commas > 0) return evidence.commas > evidence.points ? ',' : '.';
  const auto open = std::ranges::find_if(
      cells, [](const Cell& cell) { return has_mark(cell) && looks_like_number(cell.text); });
  if (open == cells.end()) return '.';
  for (const Row& row : sheet.rows) evidence.add(row);
  if ((evidence.points > 0) != (evidence.commas > 0)) return evidence.commas > 0 ? ',' : '.';
  return conventional_mark(*open, cells, sheet);
}

InputError not_a_number(const Cell& cell, const Sheet& sheet, char mark) {
  if (looks_like_number(cell.text)) {
    return {sheet.place_of(cell),
            fmt::format("`{}` is not a number with `{}` as the decimal mark", cell.text, mark),
            "use one mark throughout, and name it with `decimal` beside the file's name"};
  }
  return {
      sheet.place_of(cell), fmt::format("`{}` is not a number", cell.text),
      cell.text.starts_with('#')
          ? "this is a spreadsheet's error: mend it there, or write `NA`"
          : "write a plain finite number, with no unit, `%` or brackets, or `NA` if it is missing"};
}

/// By the first cell that is either, so that a slip is reported as what it was meant to be.
bool holds_dates(const std::vector<Cell>& cells) {
  for (const Cell& cell : cells) {
    if (is_date(cell.text)) return true;
    if (looks_like_number(cell.text)) return false;
  }
  return !std::ranges::all_of(cells, is_missing, &Cell::text);
}

/// The orders under which the most cells are dates.
std::vector<DateOrder> fitting_orders(const std::vector<Cell>& column) {
  // A short year is rarely put first, and then with hyphens.
  const bool has_hyphens = std::ranges::any_of(
      column, [](const Cell& cell) { return std::ranges::count(cell.text, '-') >= 2; });
  std::vector<DateOrder> fitting;
  std::ptrdiff_t most = 0;
  for (const DateOrder order : {DateOrder::dmy, DateOrder::mdy, DateOrder::ymd}) {
    const auto count = std::ranges::count_if(
        column, [&](const Cell& cell) { return read_date(cell.text, order).has_value(); });
    if (count > most) fitting.clear();
    if (count > most || (count == most && (order != DateOrder::ymd || has_hyphens))) {
      fitting.push_back(order);
    }
    most = std::max(most, count);
  }
  return fitting;
}

DateOrder date_order(const std::vector<Cell>& column, const Sheet& sheet) {
  const std::vector<DateOrder> orders = fitting_orders(column);
  for (const Cell& cell : column) {
    for (std::size_t i = 1; i < orders.size(); ++i) {
      if (read_date(cell.text, orders[i]) == read_date(cell.text, orders[0])) continue;
      const auto name = [](DateOrder order) {
        return names_of(order).at(static_cast<std::size_t>(order));
      };
      throw InputError(
          sheet.place_of(cell),
          fmt::format("the date `{}` is ambiguous: the file does not show which number is the day",
                      cell.text),
          fmt::format(R"(give the order beside the file's name: `dates = "{}"` or `dates = "{}"`)",
                      name(orders[0]), name(orders[i])));
    }
  }
  return orders.front();
}

}  // namespace

std::vector<double> numbers_in(const std::vector<Cell>& cells, const Sheet& sheet,
                               const TableFormat& format) {
  const char mark = format.decimal ? *format.decimal : decimal_mark(cells, sheet);
  std::vector<double> numbers;
  numbers.reserve(cells.size());
  for (const Cell& cell : cells) {
    const auto number = read_number(cell.text, mark);
    if (!number && !is_missing(cell.text)) throw not_a_number(cell, sheet, mark);
    numbers.push_back(number.value_or(missing_value));
  }
  return numbers;
}

Times times_in(const std::vector<Cell>& cells, const std::vector<Cell>& column, const Sheet& sheet,
               const TableFormat& format) {
  if (!holds_dates(cells)) return {numbers_in(cells, sheet, format)};
  const DateOrder order = format.dates ? *format.dates : date_order(column, sheet);
  std::vector<double> days;
  FirstDate earliest{std::numeric_limits<double>::infinity()};
  for (const Cell& cell : cells) {
    const auto day = read_date(cell.text, order);
    if (!day && !is_missing(cell.text)) {
      throw InputError(
          sheet.place_of(cell),
          fmt::format(
              "`{}` is not a date{}", cell.text,
              is_date(cell.text) ? " in the order of day and month that the others have" : ""),
          "give all times as numbers, or all as dates such as 2020-03-31");
    }
    days.push_back(day.value_or(missing_value));
    if (days.back() < earliest.day) earliest = {days.back(), sheet.place_of(cell)};
  }
  for (double& day : days) day -= earliest.day;
  return {std::move(days), earliest};
}

}  // namespace episweep
