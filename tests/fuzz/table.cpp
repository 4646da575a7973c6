// The input is tried as a table with named columns, and as values over one to three groupings.
#include <cmath>

#include "engine/text/decode.hpp"
#include "engine/text/labelled_array.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace episweep {
namespace {

const Labels age_labels = {"0-4", "5+"};

void check_values(const std::vector<ArrayValue>& values, std::size_t groupings) {
  demand(values.size() == std::size_t{1} << groupings, "every group has a value");
  for (const ArrayValue& value : values) {
    demand(value.place.source && std::isfinite(value.number), "a value is finite, and from a cell");
    check_place(value.place);
  }
}

void read_as_columns(const std::shared_ptr<const Source>& source, const TableFormat& format,
                     std::vector<Diagnostic>& warnings) {
  DataTable data(source, {"day", "cases"}, format, warnings);
  parse_or_refuse([&] { data.keep_where(data.column("region", {}), {"North"}, {}); });
  parse_or_refuse([&] {
    demand(data.times(data.column("day", {})).values.size() == data.row_count(), "a time a row");
  });
  const std::size_t cases = data.column("cases", {});
  for (const double number : data.numbers(cases)) demand(!std::isinf(number), "no infinity");
  check_values(read_array(data, cases, {age_labels}, format, warnings), 1);
}

}  // namespace

void fuzz_table(std::string_view input) {
  const TableFormat format =
      input.size() % 4 == 0 ? TableFormat{DateOrder::dmy, ','} : TableFormat{};
  std::vector<Diagnostic> warnings;
  parse_or_refuse([&] {
    const auto source = decode_text("table.csv", input, warnings);
    for (std::size_t groupings = 1; groupings <= 3; ++groupings) {
      const std::vector<Labels> axes(groupings, age_labels);
      parse_or_refuse([&] { check_values(read_array(source, axes, format, warnings), groupings); });
    }
    read_as_columns(source, format, warnings);
  });
  for (const Diagnostic& warning : warnings) check_place(warning.place);
}

}  // namespace episweep
