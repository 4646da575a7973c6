// The keys that go with a data file, wherever a study names one. All throw InputError.
#pragma once

#include <string>
#include <vector>

#include "engine/study/sections.hpp"
#include "engine/text/data_table.hpp"

namespace episweep {

/// `dates` and `decimal`.
TableFormat read_format(const Node& table);

/// The file that `reference` names, with the rows that the table's `where` and `rows` leave.
DataTable open_table(const Node& table, const Node& reference, std::vector<std::string> columns,
                     Reading& reading);

/// Each file counts days from its own first date, so two that start apart draw a warning.
std::vector<double> read_times(const DataTable& data, std::size_t column, Reading& reading);

/// Some row must have a value, and every row that has one must have a time.
void check_times_known(const std::vector<double>& times, const std::vector<Cell>& time_cells,
                       const std::vector<double>& values, const DataTable& data,
                       const Word& column);

/// The rows whose time is known, in ascending order of it.
std::vector<std::size_t> rows_by_time(const std::vector<double>& times);

}  // namespace episweep
