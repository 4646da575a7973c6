#include "engine/study/data_keys.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/study/fields.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

constexpr std::array<std::string_view, 2> decimal_marks = {".", ","};

/// Spreadsheets count days from 1900; these bounds lie in 1954 and 2064.
bool are_serial_dates(const std::vector<double>& times, const Cell& header) {
  return fold_case(header.text).find("dat") != std::string::npos &&
         std::ranges::none_of(times, [](double time) { return time < 20'000 || time > 60'000; });
}

/// The first row whose time falls back, in a column that also rises.
std::optional<std::size_t> row_of_restart(const std::vector<double>& times) {
  std::optional<std::size_t> fall;
  bool rises = false;
  double last = NAN;
  for (std::size_t row = 0; row < times.size(); ++row) {
    if (times[row] < last && !fall) fall = row;
    rises = rises || times[row] > last;
    if (!std::isnan(times[row])) last = times[row];
  }
  return rises ? fall : std::nullopt;
}

void warn_of_odd_times(const std::vector<double>& times, const DataTable& data, std::size_t column,
                       std::vector<Diagnostic>& warnings) {
  const auto place_of = [&](std::size_t row) {
    return data.sheet().place_of(data.cells(column)[row]);
  };
  if (are_serial_dates(times, data.header()[column])) {
    warnings.push_back(
        {place_of(0),
         "these look like a spreadsheet's serial numbers for dates, but are read as plain times",
         "to count days from the first, format the column as dates before saving it"});
  }
  if (const auto row = row_of_restart(times)) {
    warnings.push_back(
        {place_of(*row), "the time goes back here, and the rows were sorted by it",
         "if it starts again each year, use dates, or in [fit] leave `time` out to count rows; "
         "pick one region with `where`"});
  }
}

void apply_rows(const Node& rows, DataTable& data) {
  const auto is_whole = [](const Node& item) {
    return item.kind == Node::Kind::number && item.number == std::floor(item.number);
  };
  if (rows.kind != Node::Kind::list || rows.children.size() != 2 ||
      !std::ranges::all_of(rows.children, is_whole)) {
    throw InputError(rows.place(), "`rows` takes the first and the last row to use",
                     "write `rows = [1, 46]`, counting the rows of data from 1");
  }
  const double first = rows.children[0].number;
  const double last = rows.children[1].number;
  if (first < 1 || first > last || last > static_cast<double>(data.row_count())) {
    throw InputError(rows.place(), fmt::format("the data has no rows {} to {}", first, last),
                     fmt::format("choose from 1 to {}", data.row_count()));
  }
  data.keep_rows(static_cast<std::size_t>(first) - 1, static_cast<std::size_t>(last - first) + 1);
}

}  // namespace

TableFormat read_format(const Node& table) {
  TableFormat format;
  if (const Node* dates = table.find("dates")) format.dates = choice_of(dates, DateOrder::dmy);
  if (const Node* decimal = table.find("decimal")) {
    format.decimal = decimal_marks.at(index_of_choice(*decimal, decimal_marks)).front();
  }
  return format;
}

DataTable open_table(const Node& table, const Node& reference, std::vector<std::string> columns,
                     Reading& reading) {
  const auto filters = entries_of(table.find("where"));
  for (const Node& filter : filters) columns.push_back(filter.key.text);
  DataTable data(reading.files.data(reference), columns, read_format(table),
                 reading.study.warnings);
  for (const Node& filter : filters) {
    std::vector<std::string> values;
    for (const Node& item : items_of(filter)) values.push_back(label_of(item).text);
    if (values.empty()) {
      throw InputError(filter.place(), "this list is empty", "give one value at least");
    }
    data.keep_where(data.column(filter.key.text, filter.key.place), values, filter.place());
  }
  if (const Node* rows = table.find("rows")) apply_rows(*rows, data);
  return data;
}

std::vector<double> read_times(const DataTable& data, std::size_t column, Reading& reading) {
  Times times = data.times(column);
  if (!times.first_date) warn_of_odd_times(times.values, data, column, reading.study.warnings);
  if (!reading.first_date) reading.first_date = times.first_date;
  if (times.first_date && reading.first_date && times.first_date->day != reading.first_date->day) {
    const Place& other = reading.first_date->place;
    reading.study.warnings.push_back(
        {times.first_date->place,
         fmt::format("this date is t = 0 here, but in `{}` t = 0 is {}", other.source->name,
                     text_at(other)),
         "to line them up, start both on the same date: a first row may have `NA` for its value"});
  }
  return std::move(times.values);
}

void check_times_known(const std::vector<double>& times, const std::vector<Cell>& time_cells,
                       const std::vector<double>& values, const DataTable& data,
                       const Word& column) {
  if (std::ranges::all_of(values, [](double value) { return std::isnan(value); })) {
    throw InputError(column.place, fmt::format("every value under `{}` is missing", column.text),
                     "choose another column, or other rows");
  }
  for (std::size_t row = 0; row < times.size(); ++row) {
    if (!std::isnan(times[row]) || std::isnan(values[row])) continue;
    throw InputError(data.sheet().place_of(time_cells[row]), "this row has a value but no time",
                     "fill it in, or remove the row");
  }
}

std::vector<std::size_t> rows_by_time(const std::vector<double>& times) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < times.size(); ++row) {
    if (!std::isnan(times[row])) rows.push_back(row);
  }
  std::ranges::sort(rows, {}, [&](std::size_t row) { return std::pair(times[row], row); });
  return rows;
}

}  // namespace episweep
