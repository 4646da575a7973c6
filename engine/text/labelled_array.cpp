#include "engine/text/labelled_array.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "engine/diagnostics/spelling.hpp"
#include "engine/text/array_layout.hpp"
#include "engine/text/cell_values.hpp"
#include "engine/text/numbers.hpp"

namespace episweep {
namespace {

using Positions = std::vector<std::size_t>;
using RowSpan = std::span<const Row>;

Positions in_file_order(std::size_t count) {
  Positions positions(count);
  std::iota(positions.begin(), positions.end(), std::size_t{0});
  return positions;
}

std::vector<Cell> column_of(RowSpan rows, std::size_t column) {
  std::vector<Cell> cells;
  for (const Row& row : rows) cells.push_back(row[column]);
  return cells;
}

std::size_t value_count(const std::vector<Labels>& axes) {
  std::size_t count = 1;
  for (const Labels& axis : axes) count *= axis.size();
  return count;
}

class ArrayReader {
 public:
  ArrayReader(const Sheet& sheet, const TableFormat& format, std::vector<Diagnostic>& warnings)
      : sheet_(sheet), format_(format), warnings_(warnings) {}

  /// From the first row that ends in `width` numbers, or that a label shows to be meant so, to the
  /// last.
  RowSpan body(std::size_t width, const Labels& down, const Labels& across) const {
    const LabelIndex first_labels(down);
    const LabelIndex last_labels(across);
    const auto is_data = [&](const Row& row) {
      if (first_labels.find(row.front()) && row.size() > 1 && !last_labels.find(row.back())) {
        return true;
      }
      if (row.size() < width) return false;
      const auto values = std::span(row).last(width);
      return 2 * std::ranges::count_if(values, looks_like_number, &Cell::text) > std::ssize(values);
    };
    const auto first = std::ranges::find_if(sheet_.rows, is_data);
    auto last = sheet_.rows.end();
    while (last != first && !is_data(*(last - 1))) --last;
    return {first, last};
  }

  std::vector<ArrayValue> read_matrix(const Labels& down, const Labels& across) const {
    const std::size_t width = across.size();
    RowSpan rows = body(width, down, across);
    if (rows.size() == down.size() + 1 && is_numeric_header(rows[0], across)) {
      rows = rows.subspan(1);
    }
    check_shape(rows, down.size(), width);

    std::optional<Positions> row_order;
    std::optional<Positions> column_order;
    if (rows[0].size() > width) row_order = positions_of(column_of(rows, 0), down);
    if (const Row* above = header_of(rows, across); above != nullptr && above->size() >= width) {
      column_order = positions_of(std::span(*above).last(width), across);
    }
    // A square matrix that is labelled along one side has the same order along the other.
    if (down == across && !row_order) row_order = column_order;
    if (down == across && !column_order) column_order = row_order;
    if (!row_order) row_order = in_file_order(down.size());
    if (!column_order) column_order = in_file_order(width);

    std::vector<Cell> cells;
    Positions positions;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t j = 0; j < width; ++j) {
        cells.push_back(rows[i][rows[i].size() - width + j]);
        positions.push_back((*row_order)[i] * width + (*column_order)[j]);
      }
    }
    return placed(cells, positions);
  }

  /// `labels` has a column for each axis, or none.
  std::vector<ArrayValue> read_list(const std::vector<std::vector<Cell>>& labels,
                                    const std::vector<Cell>& values,
                                    const std::vector<Labels>& axes) const {
    check_count(values.size(), value_count(axes), values.front());
    Positions positions(values.size());
    for (std::size_t axis = 0; axis < labels.size(); ++axis) {
      const auto found = positions_of(labels[axis], axes[axis]);
      if (!found) return placed(values, in_file_order(values.size()));
      for (std::size_t i = 0; i < values.size(); ++i) {
        positions[i] = positions[i] * axes[axis].size() + (*found)[i];
      }
    }
    return placed(values, labels.empty() ? in_file_order(values.size()) : positions);
  }

  std::vector<ArrayValue> read_lines(const std::vector<Labels>& axes) const {
    RowSpan rows = body(1, axes.front(), axes.back());
    // pandas heads an unnamed series with `,0`.
    if (rows.size() == value_count(axes) + 1 && rows[0].front().text.empty()) {
      rows = rows.subspan(1);
    }
    const bool is_bare = axes.size() == 1 && !rows.empty() && rows[0].size() == 1;
    check_shape(rows, value_count(axes), is_bare ? 1 : axes.size() + 1, false);
    std::vector<std::vector<Cell>> labels;
    for (std::size_t i = 0; i + 1 < rows[0].size(); ++i) labels.push_back(column_of(rows, i));
    if (axes.size() == 1 && !is_bare) check_not_cut(rows, axes[0]);
    return read_list(labels, column_of(rows, labels.size()), axes);
  }

 private:
  const Row* row_above(RowSpan rows) const {
    return rows.data() == sheet_.rows.data() ? nullptr : rows.data() - 1;
  }

  /// The nearest row above that ends in the labels, since a row of units may lie between.
  const Row* header_of(RowSpan rows, const Labels& labels) const {
    const LabelIndex index(labels);
    for (const Row* row = rows.data(); row != sheet_.rows.data();) {
      if (index.count_in(*--row) >= labels.size()) return row;
    }
    return row_above(rows);
  }

  /// The groups' labels, or the columns' numbers as pandas writes them.
  static bool is_numeric_header(const Row& row, const Labels& labels) {
    const auto cells = std::span(row).last(labels.size());
    return LabelIndex(labels).count_in(cells) == labels.size() || is_numbering(cells);
  }

  /// 0, 1, 2 or 1, 2, 3, also as R's V1, V2, V3.
  static bool is_numbering(std::span<const Cell> cells) {
    const std::size_t first = cells[0].text.ends_with('0') ? 0 : 1;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::string number = std::to_string(first + i);
      const std::string& text = cells[i].text;
      if (text != number && text != "V" + number && text != "X" + number) return false;
    }
    return true;
  }

  /// A lone column of `0,5` or `3,000` must not pass for labels and values.
  void check_not_cut(RowSpan rows, const Labels& labels) const {
    const auto is_one_number = [](const Row& row) {
      return looks_like_number(row[0].text + "," + row[1].text);
    };
    const Row* above = row_above(rows);
    if (sheet_.delimiter != ',' || (above != nullptr && above->size() == 2) ||
        !std::ranges::all_of(rows, is_one_number) ||
        LabelIndex(labels).count_in(column_of(rows, 0)) == rows.size()) {
      return;
    }
    throw InputError(sheet_.place_of(rows[0][0]),
                     "this row is ambiguous: it could be one number, or a label and a number",
                     R"(give `decimal = ","` for decimal commas, remove thousands separators, )"
                     "or put a header above both columns");
  }

  void check_count(std::size_t found, std::size_t needed, const Cell& first) const {
    if (found == needed) return;
    throw InputError(
        sheet_.place_of(first),
        fmt::format("the table has {} rows of numbers, but the groups need {}", found, needed),
        "give a row for each group, and no totals");
  }

  void check_shape(RowSpan rows, std::size_t height, std::size_t width,
                   bool may_add_label = true) const {
    if (rows.empty()) {
      throw InputError(
          {sheet_.source},
          fmt::format("the groups need {} rows of {} cells, and the table has none", height, width),
          "give a number for each group, or each pair of groups");
    }
    const bool is_labelled = may_add_label && rows[0].size() == width + 1;
    for (const Row& row : rows) {
      if (row.size() == width + (is_labelled ? 1 : 0)) continue;
      throw InputError(sheet_.place_of(row.front()),
                       fmt::format("this row has {} cells, but {} are needed", row.size(),
                                   width + (is_labelled ? 1 : 0)),
                       "give a number for each group; pick one column of a wider table with "
                       "`column`, and mark decimal commas with `decimal = \",\"`");
    }
    check_count(rows.size(), height, rows[0].front());
  }

  /// Nothing if none of the cells is a label of the axis.
  std::optional<Positions> positions_of(std::span<const Cell> cells, const Labels& labels) const {
    const LabelIndex index(labels);
    if (index.count_in(cells) == 0) {
      if (!is_numbering(cells)) {
        warnings_.push_back({sheet_.place_of(cells[0]),
                             "these are not the groups' labels, so the values are taken in order",
                             "check that the order is " + quoted_list(labels)});
      }
      return std::nullopt;
    }
    Positions positions;
    for (const Cell& cell : cells) {
      const auto position = index.find(cell);
      if (!position) {
        throw InputError(sheet_.place_of(cell),
                         fmt::format("`{}` is not one of the groups", cell.text),
                         spelling_hint(cell.text, labels));
      }
      positions.push_back(*position);
    }
    return positions;
  }

  std::vector<ArrayValue> placed(const std::vector<Cell>& cells, const Positions& positions) const {
    const std::vector<double> numbers = numbers_in(cells, sheet_, format_);
    std::vector<ArrayValue> values(cells.size());
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const Place place = sheet_.place_of(cells[i]);
      if (std::isnan(numbers[i])) {
        throw InputError(place, "this value is missing", "every group needs one: write 0 for none");
      }
      if (values[positions[i]].place.source) {
        throw InputError(place, "this is a second value for the same group",
                         "give each label once");
      }
      values[positions[i]] = {numbers[i], place};
    }
    return values;
  }

  const Sheet& sheet_;
  TableFormat format_;
  std::vector<Diagnostic>& warnings_;
};

}  // namespace

std::vector<ArrayValue> read_array(const std::shared_ptr<const Source>& source,
                                   const std::vector<Labels>& axes, const TableFormat& format,
                                   std::vector<Diagnostic>& warnings) {
  Sheet sheet = split_sheet(source, likeliest_delimiter(source, format));
  tidy_layout(sheet, axes, warnings);
  const ArrayReader reader(sheet, format, warnings);
  const RowSpan lines = reader.body(1, axes.front(), axes.back());
  const bool has_line_per_value =
      lines.size() == value_count(axes) && lines[0].size() == axes.size() + 1;
  if (axes.size() == 2 && !has_line_per_value) return reader.read_matrix(axes[0], axes[1]);
  const std::size_t size = axes[0].size();
  const bool is_one_row = axes.size() == 1 && !lines.empty() &&
                          lines.size() < std::min<std::size_t>(size, 3) &&
                          lines.back().size() >= size;
  return is_one_row ? reader.read_matrix({"value"}, axes[0]) : reader.read_lines(axes);
}

std::vector<ArrayValue> read_array(const DataTable& table, std::size_t column,
                                   const std::vector<Labels>& axes, const TableFormat& format,
                                   std::vector<Diagnostic>& warnings) {
  std::vector<std::vector<Cell>> labels;
  std::vector<std::size_t> unused = in_file_order(table.header().size());
  std::erase(unused, column);
  for (const Labels& axis : axes) {
    if (unused.empty()) break;
    const LabelIndex index(axis);
    const auto best = std::ranges::max_element(
        unused, {}, [&](std::size_t other) { return index.count_in(table.cells(other)); });
    labels.push_back(table.cells(*best));
    unused.erase(best);
  }
  if (labels.size() < axes.size()) labels.clear();
  return ArrayReader(table.sheet(), format, warnings).read_list(labels, table.cells(column), axes);
}

}  // namespace episweep
