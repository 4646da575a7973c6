// Delimited text cut into cells.
#pragma once

#include <array>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/diagnostics/errors.hpp"
#include "engine/text/dates.hpp"

namespace episweep {

/// What the user has said about a file that leaves it open.
struct TableFormat {
  std::optional<DateOrder> dates;
  std::optional<char> decimal;
};

struct Cell {
  std::string text;  // unquoted and trimmed
  std::size_t offset = 0;
  std::size_t length = 0;
};

/// Never empty, and its last cell is not.
using Row = std::vector<Cell>;

/// The rows that are not blank.
struct Sheet {
  std::shared_ptr<const Source> source;
  char delimiter = ',';
  std::vector<Row> rows;

  Place place_of(const Cell& cell) const { return {source, cell.offset, cell.length}; }
};

/// In order of preference: a comma or a space may be part of a number. A space stands for a run.
inline constexpr std::array<char, 5> delimiters = {'\t', ';', '|', ',', ' '};

/// How many rows are looked at to tell the delimiter and to find the header.
inline constexpr std::size_t leading_rows = 200;

Sheet split_sheet(const std::shared_ptr<const Source>& source, char delimiter,
                  std::size_t most_rows = std::numeric_limits<std::size_t>::max());

/// The delimiter that cuts the most numbers out of the text.
char likeliest_delimiter(const std::shared_ptr<const Source>& source, const TableFormat& format);

/// `# a remark` or `#Remark`, but not a spreadsheet's `#N/A` or `#####`.
bool is_comment(const Row& row);

/// Leaves out the last row, with a warning, if it alone is labelled `Total` or the like.
void drop_totals(Sheet& sheet, std::vector<Diagnostic>& warnings);

}  // namespace episweep
