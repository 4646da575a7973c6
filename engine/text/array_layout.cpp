#include "engine/text/array_layout.hpp"

#include <algorithm>
#include <utility>

#include "engine/text/numbers.hpp"

namespace episweep {
namespace {

void drop_margin(std::vector<Row>& rows) {
  std::ptrdiff_t margin = std::numeric_limits<std::ptrdiff_t>::max();
  for (const Row& row : rows) {
    const auto first = std::ranges::find_if_not(row, &std::string::empty, &Cell::text);
    margin = std::min(margin, first - row.begin());
  }
  for (Row& row : rows) row.erase(row.begin(), row.begin() + margin);
}

/// What the rows with numbers have in one column.
struct ColumnContent {
  std::size_t labels = 0;
  bool has_number = false;
  bool has_words = false;
};

std::vector<ColumnContent> contents_of(const std::vector<Row>& rows, const Labels& labels) {
  const LabelIndex index(labels);
  std::vector<ColumnContent> columns;
  for (const Row& row : rows) {
    if (std::ranges::none_of(row, looks_like_number, &Cell::text)) continue;
    columns.resize(std::max(columns.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (looks_like_number(row[i].text)) {
        columns[i].has_number = true;
      } else if (index.find(row[i])) {
        ++columns[i].labels;
      } else if (!is_missing(row[i].text)) {
        columns[i].has_words = true;
      }
    }
  }
  return columns;
}

void put_labels_first(std::vector<Row>& rows, const Labels& labels) {
  const std::vector<ColumnContent> columns = contents_of(rows, labels);
  const auto found = std::ranges::find(columns, labels.size(), &ColumnContent::labels);
  if (found == columns.end()) return;
  const auto label_column = static_cast<std::size_t>(found - columns.begin());
  for (Row& row : rows) {
    Row tidy;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const bool is_remark = i < columns.size() && columns[i].has_words && !columns[i].has_number;
      if (i == label_column) {
        tidy.insert(tidy.begin(), std::move(row[i]));
      } else if (!is_remark) {
        tidy.push_back(std::move(row[i]));
      }
    }
    while (!tidy.empty() && tidy.back().text.empty()) tidy.pop_back();
    row = std::move(tidy);
  }
  std::erase_if(rows, [](const Row& row) { return row.empty(); });
}

}  // namespace

void tidy_layout(Sheet& sheet, const std::vector<Labels>& axes, std::vector<Diagnostic>& warnings) {
  std::erase_if(sheet.rows, is_comment);
  drop_margin(sheet.rows);
  put_labels_first(sheet.rows, axes.front());
  if (!sheet.rows.empty() && !LabelIndex(axes.front()).find(sheet.rows.back().front())) {
    drop_totals(sheet, warnings);
  }
}

}  // namespace episweep
