#include "engine/text/data_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>
#include <tuple>

#include "engine/diagnostics/spelling.hpp"
#include "engine/text/cell_values.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

// Under the wrong delimiter a whole line is one cell, however long.
constexpr std::size_t longest_name = 10'000;

struct HeaderPosition {
  char delimiter = ',';
  std::size_t row = 0;
};

/// NumPy writes its header as a comment, but a name of its own may start so too: `# of cases`.
Row as_header(Row row, char delimiter, const std::set<std::string>& wanted) {
  if (!is_comment(row) || wanted.contains(fold_case(row.front().text))) return row;
  row.front().text = std::string(trim(std::string_view(row.front().text).substr(1)));
  if (delimiter == ' ' && row.size() > 1 && row.front().text.empty()) row.erase(row.begin());
  return row;
}

/// R's `write.table` starts each row with its quoted number, and gives that column no name.
bool has_row_name(const Row& row, const Row& header) {
  const Cell& first = row.front();
  return row.size() == header.size() + 1 && first.length == first.text.size() + 2 &&
         !first.text.empty() && std::ranges::all_of(first.text, is_digit);
}

bool has_number(const Row& row) {
  return std::ranges::any_of(row, looks_like_number, &Cell::text);
}

/// With none of the wanted names in sight, the row that the user will recognise as the header.
HeaderPosition likeliest_header(const std::shared_ptr<const Source>& source,
                                const TableFormat& format) {
  const Sheet sheet = split_sheet(source, likeliest_delimiter(source, format), leading_rows);
  const auto data = std::ranges::find_if(sheet.rows, has_number);
  const auto rows_above = static_cast<std::size_t>(data - sheet.rows.begin());
  return {sheet.delimiter, data == sheet.rows.end() || rows_above == 0 ? 0 : rows_above - 1};
}

HeaderPosition find_header(const std::shared_ptr<const Source>& source,
                           const std::set<std::string>& names, const TableFormat& format) {
  std::optional<HeaderPosition> best;
  std::tuple<bool, std::ptrdiff_t, std::size_t> best_score;
  for (const char delimiter : delimiters) {
    const std::vector<Row> rows = split_sheet(source, delimiter, leading_rows).rows;
    for (auto row = rows.begin(); row != rows.end(); ++row) {
      const Row header = as_header(*row, delimiter, names);
      const auto matches = std::ranges::count_if(header, [&](const Cell& cell) {
        return cell.length <= longest_name && names.contains(fold_case(cell.text));
      });
      if (matches == 0) continue;
      const auto next = std::find_if_not(row + 1, rows.end(), is_comment);
      const bool heads_data = next != rows.end() && has_number(*next);
      // Any title splits into words, so spaces count only where the columns line up.
      const bool lines_up =
          heads_data && (next->size() == header.size() || has_row_name(*next, header));
      if (delimiter == ' ' && !lines_up) continue;
      const std::tuple score(heads_data || matches > 1, matches, row->size());
      if (!best || score > best_score) {
        best = HeaderPosition{delimiter, static_cast<std::size_t>(row - rows.begin())};
        best_score = score;
      }
    }
  }
  return best ? *best : likeliest_header(source, format);
}

bool is_note(const Row& row, const Row& header) {
  const std::string& text = row.front().text;
  const std::string start = fold_case(text.substr(0, text.find(':')));
  if (text.find(':') != std::string::npos &&
      (start.starts_with("source") || start.starts_with("note")))
    return true;
  return row.size() < header.size() && !has_number(row) && !is_missing(text) &&
         !is_digit(text[0]) && !is_date(text);
}

/// Words or dashes above numbers. A marker such as `NA` shows a row of data.
bool is_units(const Row& row, const Row& next) {
  bool heads_number = false;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const std::string& text = row[i].text;
    if (text.empty()) continue;
    if (looks_like_number(text) || is_date(text) || (is_missing(text) && text != "-")) return false;
    heads_number = heads_number || (i < next.size() && looks_like_number(next[i].text));
  }
  return heads_number;
}

void drop_rows_without_data(Sheet& sheet, const Row& header, std::vector<Diagnostic>& warnings) {
  std::vector<Row>& rows = sheet.rows;
  std::erase_if(rows, [&](const Row& row) {
    return is_comment(row) || std::ranges::equal(row, header, {}, &Cell::text, &Cell::text);
  });
  while (!rows.empty() && is_note(rows.back(), header)) rows.pop_back();
  drop_totals(sheet, warnings);
  if (rows.size() > 1 && header.size() > 1 && is_units(rows[0], rows[1])) {
    warnings.push_back({sheet.place_of(rows[0].front()),
                        "this row was taken for units, and left out",
                        "if it is data, write `NA` for what is missing"});
    rows.erase(rows.begin());
  }
}

void check_widths(const Sheet& sheet, const Row& header) {
  for (const Row& row : sheet.rows) {
    if (row.size() <= header.size()) continue;
    throw InputError(
        sheet.place_of(row[header.size()]),
        fmt::format("this row has {} cells, but the header has {}", row.size(), header.size()),
        "name every column, and put quotes round a cell that holds the delimiter");
  }
}

Cell cell_in(const Row& row, std::size_t column) {
  if (column < row.size()) return row[column];
  return {"", row.back().offset + row.back().length, 0};
}

}  // namespace

DataTable::DataTable(const std::shared_ptr<const Source>& source,
                     const std::vector<std::string>& wanted, TableFormat format,
                     std::vector<Diagnostic>& warnings)
    : format_(format) {
  std::set<std::string> names;
  for (const std::string& name : wanted) names.insert(fold_case(name));
  const HeaderPosition position = find_header(source, names, format);
  sheet_ = split_sheet(source, position.delimiter);
  if (!sheet_.rows.empty()) {
    const auto header = sheet_.rows.begin() + static_cast<std::ptrdiff_t>(position.row);
    header_ = as_header(*header, position.delimiter, names);
    sheet_.rows.erase(sheet_.rows.begin(), header + 1);
    drop_rows_without_data(sheet_, header_, warnings);
  }
  if (sheet_.rows.empty()) {
    throw InputError({source}, "the table has no rows of data",
                     "it needs a header that names the columns, and numbers below it");
  }
  if (std::ranges::all_of(sheet_.rows,
                          [&](const Row& row) { return has_row_name(row, header_); })) {
    header_.insert(header_.begin(), {"", header_.front().offset, 0});
  }
  check_widths(sheet_, header_);
  for (const Cell& cell : header_) folded_header_.push_back(fold_case(cell.text));
  kept_.resize(sheet_.rows.size());
  std::iota(kept_.begin(), kept_.end(), std::size_t{0});
}

std::optional<std::size_t> DataTable::find_column(const std::string& name) const {
  const std::string folded = fold_case(name);
  std::vector<std::size_t> alike;
  std::vector<std::size_t> same;
  for (std::size_t i = 0; i < header_.size(); ++i) {
    if (folded_header_[i] != folded) continue;
    alike.push_back(i);
    if (normalise_name(header_[i].text) == normalise_name(name)) same.push_back(i);
  }
  const std::vector<std::size_t>& found = same.empty() ? alike : same;
  if (found.size() > 1) {
    throw InputError(sheet_.place_of(header_[found[1]]),
                     fmt::format("two columns are called `{}`", name), "rename one of them");
  }
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::size_t DataTable::column(const std::string& name, const Place& place) const {
  if (const auto found = find_column(name)) return *found;
  std::vector<std::string> known;
  for (const Cell& cell : header_) known.push_back(cell.text);
  throw InputError(place, fmt::format("`{}` has no column `{}`", sheet_.source->name, name),
                   spelling_hint(name, known));
}

void DataTable::keep_where(std::size_t column, const std::vector<std::string>& values,
                           const Place& place) {
  const auto key_of = [&](const std::string& text) {
    const auto number = read_number(text, '.');
    return number ? fmt::format("{}", *number) : fold_case(text);
  };
  std::set<std::string> present;
  std::set<std::string> present_keys;
  for (const Cell& cell : cells(column)) {
    if (present.insert(cell.text).second) present_keys.insert(key_of(cell.text));
  }
  std::set<std::string> wanted;
  for (const std::string& value : values) {
    if (!present_keys.contains(*wanted.insert(key_of(value)).first)) {
      throw InputError(place,
                       fmt::format("no row has `{}` under `{}`", value, header_[column].text),
                       spelling_hint(value, {present.begin(), present.end()}));
    }
  }
  std::erase_if(kept_, [&](std::size_t row) {
    return !wanted.contains(key_of(cell_in(sheet_.rows[row], column).text));
  });
}

void DataTable::keep_rows(std::size_t first, std::size_t count) {
  kept_.erase(kept_.begin(), kept_.begin() + static_cast<std::ptrdiff_t>(first));
  kept_.resize(count);
}

std::vector<Cell> DataTable::cells(std::size_t column) const {
  std::vector<Cell> found;
  found.reserve(kept_.size());
  for (const std::size_t row : kept_) found.push_back(cell_in(sheet_.rows[row], column));
  return found;
}

std::vector<double> DataTable::numbers(std::size_t column) const {
  return numbers_in(cells(column), sheet_, format_);
}

Times DataTable::times(std::size_t column) const {
  std::vector<Cell> whole_column;
  whole_column.reserve(sheet_.rows.size());
  for (const Row& row : sheet_.rows) whole_column.push_back(cell_in(row, column));
  return times_in(cells(column), whole_column, sheet_, format_);
}

}  // namespace episweep
