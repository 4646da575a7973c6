// [fit] and its data.
#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "engine/study/data_keys.hpp"
#include "engine/study/fields.hpp"
#include "engine/study/schema.hpp"
#include "engine/study/sections.hpp"

namespace episweep {
namespace {

Syntax read_bound(const Node& node) {
  if (std::isinf(node.number)) return {.place = node.place(), .number = node.number};
  return syntax_of(node);
}

Study::Fit::Free read_free(const Node& entry) {
  if (entry.kind != Node::Kind::list || entry.children.size() != 2) {
    throw InputError(entry.place(), "a free parameter takes its two bounds",
                     fmt::format("write `{} = [0, 50]`", entry.name));
  }
  return {key_as_name(entry), read_bound(entry.children[0]), read_bound(entry.children[1])};
}

/// With no other column to show it, a row of missing values looks like a blank one.
void warn_of_blank_rows(const DataTable& data, std::vector<Diagnostic>& warnings) {
  const std::vector<Row>& rows = data.sheet().rows;
  const std::string_view text = data.sheet().source->text;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const std::size_t begin = rows[i - 1].back().offset + rows[i - 1].back().length;
    if (std::ranges::count(text.substr(begin, rows[i].front().offset - begin), '\n') < 2) continue;
    warnings.push_back({data.sheet().place_of(rows[i].front()),
                        "the row above this one has no data, and does not count as a step in time",
                        "if it stands for a missing value, write `NA` in it"});
    return;
  }
}

void read_fit_data(const Node& table, Study::Fit& fit, Reading& reading) {
  const Node* time = table.find("time");
  std::vector<std::string> names;
  for (const Study::Fit::Observed& observed : fit.observed) names.push_back(observed.column.text);
  if (time != nullptr) names.push_back(label_of(*time).text);
  const DataTable data =
      open_table(table, required(table, "data", "\"cases.csv\""), names, reading);

  const std::size_t time_column = time == nullptr ? 0 : data.column(names.back(), time->place());
  const std::vector<Cell> time_cells = data.cells(time_column);
  std::vector<double> times(data.row_count());
  std::iota(times.begin(), times.end(), 0.0);
  if (time != nullptr) {
    times = read_times(data, time_column, reading);
  } else if (data.header().size() == fit.observed.size()) {
    warn_of_blank_rows(data, reading.study.warnings);
  }
  const std::vector<std::size_t> rows = rows_by_time(times);
  for (const std::size_t row : rows) {
    fit.times.push_back(times[row]);
    fit.time_cells.push_back(data.sheet().place_of(time_cells[row]));
  }

  for (Study::Fit::Observed& observed : fit.observed) {
    const std::size_t column = data.column(observed.column.text, observed.column.place);
    const std::vector<double> values = data.numbers(column);
    const std::vector<Cell> cells = data.cells(column);
    check_times_known(times, time_cells, values, data, observed.column);
    for (const std::size_t row : rows) {
      observed.data.push_back(values[row]);
      observed.cells.push_back(data.sheet().place_of(cells[row]));
    }
  }
}

}  // namespace

std::optional<Study::Fit> read_fit(const Node* table, Reading& reading) {
  if (table == nullptr) return std::nullopt;
  check_keys(*table, keys_of("fit"));
  Study::Fit fit{.place = table->place(), .loss = choice_of(table->find("loss"), Loss::squares)};
  const Node& observe = required(*table, "observe", R"({ cases = "I" })");
  for (const Node& entry : entries_of(&observe)) {
    fit.observed.push_back({key_as_label(entry), syntax_of(entry)});
  }
  if (fit.observed.empty()) {
    throw InputError(observe.place(), "the fit observes nothing",
                     R"(pair a column with an expression: `{ cases = "I" }`)");
  }
  for (const Node& entry : entries_of(&required(*table, "free", "{ beta = [0, 50] }"))) {
    fit.free.push_back(read_free(entry));
  }
  read_fit_data(*table, fit, reading);
  return fit;
}

}  // namespace episweep
