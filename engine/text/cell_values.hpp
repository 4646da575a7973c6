// Cells as numbers or times. What one cell leaves open (`1,234`, `01/02/2020`) is settled by the
// other cells or by the user, and is otherwise an InputError that names the key to give.
#pragma once

#include <optional>
#include <vector>

#include "engine/text/sheet.hpp"

namespace episweep {

/// NaN for a missing cell.
std::vector<double> numbers_in(const std::vector<Cell>& cells, const Sheet& sheet,
                               const TableFormat& format);

struct FirstDate {
  double day = 0;  // since 1970
  Place place;
};

struct Times {
  std::vector<double> values;
  std::optional<FirstDate> first_date;
};

/// Numbers as they are, or dates as days from the earliest; NaN for a missing cell. The cells are
/// some of `column`, all of which may tell the order of day and month.
Times times_in(const std::vector<Cell>& cells, const std::vector<Cell>& column, const Sheet& sheet,
               const TableFormat& format);

}  // namespace episweep
