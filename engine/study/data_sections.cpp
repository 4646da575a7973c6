// [tables] and [sample].
#include <fmt/core.h>

#include <cmath>
#include <map>
#include <set>

#include "engine/diagnostics/spelling.hpp"
#include "engine/study/data_keys.hpp"
#include "engine/study/fields.hpp"
#include "engine/study/schema.hpp"
#include "engine/study/sections.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

void read_table_file(const Node& entry, const Node& file, Study::Table& table, Reading& reading) {
  const Word x_name = label_of(required(entry, "x", "\"day\""));
  const Word y_name = label_of(required(entry, "y", "\"level\""));
  const DataTable data = open_table(entry, file, {x_name.text, y_name.text}, reading);
  const std::size_t x_column = data.column(x_name.text, x_name.place);
  const std::size_t y_column = data.column(y_name.text, y_name.place);
  const std::vector<double> x = read_times(data, x_column, reading);
  const std::vector<double> y = data.numbers(y_column);
  const std::vector<Cell> x_cells = data.cells(x_column);
  const std::vector<Cell> y_cells = data.cells(y_column);
  check_times_known(x, x_cells, y, data, y_name);
  for (const std::size_t row : rows_by_time(x)) {
    if (std::isnan(y[row])) continue;
    const Place place = data.sheet().place_of(x_cells[row]);
    if (!table.x.empty() && table.x.back().number == x[row]) {
      throw InputError(place,
                       fmt::format("two rows have `{}` under `{}`", x_cells[row].text, x_name.text),
                       R"(keep one, or pick rows with `where = { region = "North" }`)");
    }
    table.x.push_back({.place = place, .number = x[row]});
    table.y.push_back({.place = data.sheet().place_of(y_cells[row]), .number = y[row]});
  }
}

void read_table_lists(const Node& entry, Study::Table& table) {
  check_keys(entry, {"x", "y", "between", "file"});
  const Node& y = required(entry, "y", "[1, 0.4]");
  table.x = syntax_list(required(entry, "x", "[0, 30]"));
  table.y = syntax_list(y);
  if (table.x.size() != table.y.size()) {
    throw InputError(
        y.place(), fmt::format("`x` has {} values, but `y` has {}", table.x.size(), table.y.size()),
        "give a `y` for each `x`");
  }
}

void read_laws(const Node& table, Study::Sample& sample) {
  forbid_beside(table, "vary", {"ignore", "where", "rows", "dates", "decimal"});
  sample.method = choice_of(table.find("method"), SampleMethod::sobol);
  sample.count = syntax_of(required(table, "count", "1024"));
  sample.seed = optional_syntax(table, "seed");
  const std::string cure = "give each parameter a law, such as `beta = \"uniform(1, 3)\"`";
  for (const Node& entry : entries_of(table.find("vary"))) {
    if (entry.kind != Node::Kind::string) refuse_type(entry, "a law", cure);
    sample.laws.push_back({key_as_name(entry), syntax_of(entry)});
    if (sample.laws.back().law.kind != Syntax::Kind::call) {
      throw InputError(entry.place(), "this is not a law", cure);
    }
  }
  if (sample.laws.empty())
    throw InputError(table.find("vary")->place(), "the sample varies nothing",
                     cure + "; `sample = false` removes an inherited sample");
}

/// Finds the parameter that a header names: by its own spelling, or else in any letter case.
class ParameterIndex {
 public:
  explicit ParameterIndex(const Study& study) {
    for (const Study::Setting& parameter : study.parameters) {
      names_.push_back(parameter.name.text);
      by_folded_.emplace(fold_case(parameter.name.text), parameter.name.text);
    }
  }

  const std::vector<std::string>& names() const { return names_; }

  /// The header itself, normalised, if it names no parameter.
  std::pair<std::string, bool> find(const std::string& header, const Place& place) const {
    const std::string name = normalise_name(header);
    const auto [first, last] = by_folded_.equal_range(fold_case(header));
    if (first == last) return {name, false};
    if (std::next(first) == last) return {first->second, true};
    if (std::any_of(first, last, [&](const auto& entry) { return entry.second == name; })) {
      return {name, true};
    }
    throw InputError(
        place,
        fmt::format("`{}` could be `{}` or `{}`", header, first->second, std::next(first)->second),
        "spell the header as in [parameters]");
  }

 private:
  std::vector<std::string> names_;
  std::multimap<std::string, std::string> by_folded_;
};

std::vector<double> read_draws(const DataTable& data, std::size_t column) {
  std::vector<double> values = data.numbers(column);
  const auto gap = std::ranges::find_if(values, [](double value) { return std::isnan(value); });
  if (gap != values.end()) {
    throw InputError(data.sheet().place_of(data.cells(column).at(gap - values.begin())),
                     "this draw is missing", "fill it in, or remove the row");
  }
  return values;
}

void read_sample_file(const Node& table, const Node& file, Study::Sample& sample,
                      Reading& reading) {
  forbid_beside(table, "file", {"method", "count", "seed"});
  std::set<std::string> ignored;
  if (const Node* ignore = table.find("ignore")) {
    for (const Node& item : items_of(*ignore)) ignored.insert(normalise_name(string_of(item).text));
  }
  const ParameterIndex parameters(reading.study);
  const DataTable data = open_table(table, file, parameters.names(), reading);
  std::set<std::string> found;
  std::vector<std::string> unused;
  for (std::size_t column = 0; column < data.header().size(); ++column) {
    const Cell& header = data.header()[column];
    if (header.text.empty()) continue;
    const Place place = data.sheet().place_of(header);
    const auto [name, is_parameter] = parameters.find(header.text, place);
    if (is_parameter && !found.insert(name).second) {
      throw InputError(place, fmt::format("two columns give `{}`", name),
                       "remove or rename one of them");
    }
    if (ignored.contains(name) || ignored.contains(normalise_name(header.text))) continue;
    if (is_parameter) {
      sample.columns.push_back({{name, place}, read_draws(data, column)});
    } else {
      unused.push_back(header.text);
    }
  }
  if (found.empty()) {
    throw InputError(file.place(), "no column of this file is named after a parameter",
                     "its header has " + quoted_list(unused) + "; the parameters are " +
                         quoted_list(parameters.names()));
  }
  if (!unused.empty()) {
    reading.study.warnings.push_back(
        {file.place(),
         "the sample leaves out " + quoted_list(unused) + ": [parameters] has no such name",
         "correct the spelling, or list such columns in `ignore`"});
  }
}

}  // namespace

std::vector<Study::Table> read_tables(const Node* table, Reading& reading) {
  std::vector<Study::Table> tables;
  for (const Node& entry : entries_of(table)) {
    if (!entry.is_table()) {
      refuse_type(entry, "a table", R"(write `{ file = "levels.csv", x = "day", y = "level" }`)");
    }
    check_keys(entry, {"file", "x", "y", "between", "where", "rows", "dates", "decimal"});
    Study::Table& read = tables.emplace_back(Study::Table{key_as_name(entry)});
    read.between = choice_of(entry.find("between"), Interpolation::linear);
    if (const Node* file = entry.find("file")) {
      read_table_file(entry, *file, read, reading);
    } else {
      read_table_lists(entry, read);
    }
  }
  return tables;
}

std::optional<Study::Sample> read_sample(const Node* table, Reading& reading) {
  if (table == nullptr) return std::nullopt;
  check_keys(*table, keys_of("sample"));
  require_either(*table, "file", "vary");
  Study::Sample sample{table->place()};
  if (const Node* file = table->find("file")) {
    read_sample_file(*table, *file, sample, reading);
    if (sample.columns.empty()) return std::nullopt;
  } else {
    read_laws(*table, sample);
  }
  return sample;
}

}  // namespace episweep
