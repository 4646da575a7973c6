// Tidy CSV: a row for each combination of the chosen outputs' axes, a column for each axis and
// output.
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/cli/commands.hpp"
#include "engine/cli/selection.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/diagnostics/errors.hpp"
#include "engine/store/file.hpp"
#include "engine/text/numbers.hpp"

namespace episweep {
namespace {

/// A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
std::string csv_text(std::string text) {
  if (text.find_first_of("=+-@\t\r") == 0 && !read_number(text, '.')) text.insert(0, "'");
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

bool has_axis(const std::vector<std::string>& axes, const std::string& axis) {
  return std::ranges::find(axes, axis) != axes.end();
}

/// The outputs, after the parameters that were drawn along their axes, and before the status.
std::vector<const Dataset*> exported_datasets(const Result& result,
                                              const std::vector<std::string>& names) {
  std::vector<const Dataset*> outputs;
  outputs.reserve(names.size());
  for (const std::string& name : names) outputs.push_back(&output_named(result, name));
  const auto is_of_points = [](const Dataset* each) { return each->role != Dataset::Role::other; };
  if (!names.empty() && std::ranges::none_of(outputs, is_of_points)) return outputs;

  std::vector<const Dataset*> all;
  const auto add = [&](const Dataset* each) {
    if (std::ranges::find(all, each) == all.end()) all.push_back(each);
  };
  for (const Dataset& each : result.datasets()) {
    const bool is_drawn = each.role == Dataset::Role::other && each.axes.size() == 1 &&
                          has_axis(result.point_axes(), each.axes[0]);
    if (is_drawn) add(&each);
    if (names.empty() && each.role == Dataset::Role::output) outputs.push_back(&each);
  }
  std::ranges::for_each(outputs, add);
  add(&result.dataset("status"));
  return all;
}

class CsvWriter {
 public:
  CsvWriter(const Result& result, const std::vector<const Dataset*>& datasets,
            const Positions& held) {
    std::vector<std::string> axes;
    for (const Dataset* each : datasets) {
      if (each->role == Dataset::Role::status) axes = each->axes;
    }
    for (const Dataset* each : datasets) {
      for (const std::string& axis : each->axes) {
        if (!has_axis(axes, axis)) axes.push_back(axis);
      }
    }
    for (const std::string& name : axes) {
      const Dataset& axis = result.dataset(name);
      const auto fixed = held.find(name);
      spans_.push_back(fixed == held.end() ? Span{0, axis.size()}
                                           : Span{fixed->second, fixed->second + 1});
      add_column(result, axis, axes);
    }
    for (const Dataset* each : datasets) add_column(result, *each, axes);
  }

  void write(std::FILE* stream, const std::string& name) {
    std::string text;
    for (const Column& column : columns_) text += csv_text(column.cursor.dataset().name) + ',';
    text.back() = '\n';
    std::vector<std::size_t> row;
    row.reserve(spans_.size());
    for (const Span& span : spans_) row.push_back(span.first);
    bool has_more = std::ranges::all_of(spans_, [](Span span) { return span.first < span.end; });
    do {
      for (; has_more && text.size() < 1 << 16; has_more = advance(row)) append_row(row, text);
      std::fwrite(text.data(), 1, text.size(), stream);
      finish_output(stream, name);
      text.clear();
    } while (has_more);
  }

 private:
  struct Span {
    std::size_t first, end;
  };
  struct Column {
    Cursor cursor;
    std::vector<std::size_t> strides;  // along each of the table's axes
    std::size_t position = SIZE_MAX;   // of `cell`
    std::string cell;
  };

  void add_column(const Result& result, const Dataset& dataset,
                  const std::vector<std::string>& axes) {
    columns_.push_back({Cursor(result, dataset)});
    for (const std::string& axis : axes)
      columns_.back().strides.push_back(stride_along(dataset, axis));
  }

  void append_row(const std::vector<std::size_t>& row, std::string& text) {
    for (Column& column : columns_) {
      std::size_t position = 0;
      for (std::size_t i = 0; i < row.size(); ++i) position += row[i] * column.strides[i];
      if (std::exchange(column.position, position) != position)
        column.cell = cell_at(column.cursor, position);
      text.append(column.cell).push_back(',');
    }
    text.back() = '\n';
  }

  /// Numbers get the fewest digits that read back to the same bits.
  static std::string cell_at(Cursor& cursor, std::size_t position) {
    if (!cursor.dataset().labels.empty()) return csv_text(cursor.describe(position));
    const double value = cursor.at(position);
    return std::isnan(value) ? "NaN" : fmt::format("{}", value);
  }

  bool advance(std::vector<std::size_t>& row) const {
    for (std::size_t i = row.size(); i-- > 0;) {
      if (++row[i] < spans_[i].end) return true;
      row[i] = spans_[i].first;
    }
    return false;
  }

  std::vector<Span> spans_;
  std::vector<Column> columns_;
};

/// An older file is replaced only by a whole one.
void write_csv_file(CsvWriter& writer, const std::filesystem::path& path) {
  const std::string draft = fmt::format("{}.{}.partial", path.string(), getpid());
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(draft.c_str(), "wx"),
                                                               std::fclose);
  if (!stream) throw std::system_error(errno, std::generic_category(), "cannot write " + draft);
  try {
    writer.write(stream.get(), path.string());
    std::filesystem::rename(draft, path);
  } catch (...) {
    unlink(draft.c_str());
    throw;
  }
}

}  // namespace

int export_command(const ExportOptions& options) {
  const Result result = Result::open(options.result);
  if (result.attributes().contains("shard")) {
    throw InputError(fmt::format("`{}` is only one shard of a sweep", options.result),
                     "join the shards with `episweep merge` first");
  }
  CsvWriter writer(result, exported_datasets(result, options.outputs),
                   positions_at(result, options.at));
  if (options.file.empty() || options.file == "-") {
    writer.write(stdout, "standard output");
  } else {
    const std::vector<std::filesystem::path> inputs{options.result};
    write_csv_file(writer, checked_destination(options.file, inputs, options.force));
  }
  return exit_done;
}

}  // namespace episweep
