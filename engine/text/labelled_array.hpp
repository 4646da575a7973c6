// Values by group from a file, put into the study's order by whatever labels the file has.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/diagnostics/errors.hpp"
#include "engine/text/data_table.hpp"
#include "engine/text/label_index.hpp"

namespace episweep {

struct ArrayValue {
  double number = 0;
  Place place;
};

/// One value for each combination of the `axes`, row-major. The file holds a row or a column for
/// one axis, a matrix for two, each with or without labels, or for any number of axes a line for
/// each value that starts with its labels. Throws InputError.
std::vector<ArrayValue> read_array(const std::shared_ptr<const Source>& source,
                                   const std::vector<Labels>& axes, const TableFormat& format,
                                   std::vector<Diagnostic>& warnings);

/// The same from one column of a wider table, whose other columns may hold the labels.
std::vector<ArrayValue> read_array(const DataTable& table, std::size_t column,
                                   const std::vector<Labels>& axes, const TableFormat& format,
                                   std::vector<Diagnostic>& warnings);

}  // namespace episweep
