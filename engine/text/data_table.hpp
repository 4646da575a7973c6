// A table with named columns, found among whatever else its file holds. All throw InputError.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/diagnostics/errors.hpp"
#include "engine/text/cell_values.hpp"

namespace episweep {

class DataTable {
 public:
  /// The header is the row that has the most of the `wanted` names. Titles above it, comments,
  /// repeated headers and notes below the data are left out, and a row of totals with a warning.
  DataTable(const std::shared_ptr<const Source>& source, const std::vector<std::string>& wanted,
            TableFormat format, std::vector<Diagnostic>& warnings);

  const Sheet& sheet() const { return sheet_; }
  const Row& header() const { return header_; }
  std::size_t row_count() const { return kept_.size(); }

  /// The same spelling comes first; then letter case and stray spaces do not matter.
  std::optional<std::size_t> find_column(const std::string& name) const;
  /// `place` is where the study asks for it.
  std::size_t column(const std::string& name, const Place& place) const;

  /// Keeps the rows that have one of the `values` in that column, as text or as a number.
  void keep_where(std::size_t column, const std::vector<std::string>& values, const Place& place);
  /// Keeps `count` rows from the index `first` on.
  void keep_rows(std::size_t first, std::size_t count);

  std::vector<Cell> cells(std::size_t column) const;
  /// NaN where a cell is missing.
  std::vector<double> numbers(std::size_t column) const;
  /// Likewise, with dates as days from the earliest row kept.
  Times times(std::size_t column) const;

 private:
  Sheet sheet_;  // the data rows only
  TableFormat format_;
  Row header_;
  std::vector<std::string> folded_header_;
  std::vector<std::size_t> kept_;
};

}  // namespace episweep
