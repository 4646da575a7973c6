#include "engine/text/sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>
#include <utility>

#include "engine/diagnostics/limits.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

class CellScanner {
 public:
  CellScanner(std::string_view text, char delimiter) : text_(text), delimiter_(delimiter) {}

  bool is_done() const { return at_ >= text_.size(); }
  bool has_ended_row() const { return is_done() || text_[at_ - 1] == '\n'; }

  Cell next() {
    at_ = after_spaces(at_);
    const std::size_t begin = at_;
    std::optional<std::string> quoted = take_quoted();
    while (!ends_cell(at_)) ++at_;
    const std::string_view written = text_.substr(begin, at_ - begin);
    ++at_;
    return {std::string(trim(quoted ? *quoted : written)), begin, written.size()};
  }

 private:
  bool ends_cell(std::size_t at) const {
    return at >= text_.size() || text_[at] == delimiter_ || text_[at] == '\n';
  }

  std::size_t after_spaces(std::size_t at) const {
    return std::min(text_.find_first_not_of(' ', at), text_.size());
  }

  /// Quotes count only if they enclose the whole cell, so a stray one swallows no rows.
  std::optional<std::string> take_quoted() {
    if (is_done() || text_[at_] != '"') return std::nullopt;
    std::string content;
    for (std::size_t at = at_ + 1; at < text_.size(); ++at) {
      if (text_[at] == '"' && !text_.substr(++at).starts_with('"')) {
        if (!ends_cell(at) && !ends_cell(after_spaces(at))) break;
        at_ = at;
        return content;
      }
      content += text_[at];
    }
    return std::nullopt;
  }

  std::string_view text_;
  char delimiter_;
  std::size_t at_ = 0;
};

/// A pass of its own, so that the refusal comes before the memory is spent.
void check_cell_count(const Sheet& sheet, std::size_t most_rows) {
  if (sheet.source->text.size() <= limits::table_cells) return;
  CellScanner scanner(sheet.source->text, sheet.delimiter);
  std::size_t rows = 0;
  bool is_blank_row = true;
  for (std::size_t cells = 1; !scanner.is_done() && rows < most_rows; ++cells) {
    const Cell cell = scanner.next();
    if (cells > limits::table_cells) {
      throw InputError(sheet.place_of(cell),
                       fmt::format("the table has more than {} cells", limits::table_cells),
                       "keep only the rows and columns that the study uses");
    }
    is_blank_row = is_blank_row && cell.text.empty();
    if (scanner.has_ended_row() && !std::exchange(is_blank_row, true)) ++rows;
  }
}

bool is_total(const Row& row) {
  const std::string label = fold_case(row.front().text);
  return label == "total" || label == "totals" || label == "grand total" || label == "sum";
}

/// `,5` is more likely an empty cell and a number than a half.
bool is_whole_cell_number(std::string_view text) {
  return !text.starts_with(',') && looks_like_number(text);
}

std::size_t count_numbers(const Sheet& sheet) {
  std::size_t count = 0;
  for (const Row& row : sheet.rows) {
    count += std::ranges::count_if(row, is_whole_cell_number, &Cell::text);
  }
  return count;
}

}  // namespace

Sheet split_sheet(const std::shared_ptr<const Source>& source, char delimiter,
                  std::size_t most_rows) {
  Sheet sheet{source, delimiter};
  check_cell_count(sheet, most_rows);
  CellScanner scanner(source->text, delimiter);
  Row row;
  while (!scanner.is_done() && sheet.rows.size() < most_rows) {
    row.push_back(scanner.next());
    if (!scanner.has_ended_row()) continue;
    while (!row.empty() && row.back().text.empty()) row.pop_back();
    if (!row.empty()) sheet.rows.push_back(std::exchange(row, {}));
  }
  return sheet;
}

char likeliest_delimiter(const std::shared_ptr<const Source>& source, const TableFormat& format) {
  char likeliest = delimiters.front();
  std::size_t most = 0;
  for (const char delimiter : delimiters) {
    const bool may_cut_numbers = delimiter == ' ' || delimiter == format.decimal;
    if (may_cut_numbers && most > 0) continue;
    const std::size_t count = count_numbers(split_sheet(source, delimiter, leading_rows));
    if (count > most) {
      most = count;
      likeliest = delimiter;
    }
  }
  return likeliest;
}

bool is_comment(const Row& row) {
  const std::string& text = row.front().text;
  if (text == "#" || text.starts_with("# ") || text.starts_with("## ")) return true;
  return text.size() > 2 && text[0] == '#' && is_letter(character_at(text, 1).code) &&
         text[2] >= 'a' && text[2] <= 'z';
}

void drop_totals(Sheet& sheet, std::vector<Diagnostic>& warnings) {
  std::vector<Row>& rows = sheet.rows;
  if (rows.size() < 2 || std::ranges::find_if(rows, is_total) != rows.end() - 1) return;
  warnings.push_back({sheet.place_of(rows.back().front()), "this row of totals was left out",
                      "if it is data, give it another label"});
  rows.pop_back();
}

}  // namespace episweep
