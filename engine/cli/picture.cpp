#include "engine/cli/picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/cli/palette.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

constexpr std::size_t heatmap_lines = 20;
constexpr std::size_t curve_lines = 12;

/// The position that one of `cells` shows, of an axis with `size` values. Both ends are shown.
std::size_t position_under(std::size_t cell, std::size_t cells, std::size_t size) {
  return size <= cells ? cell * size / cells : cell * (size - 1) / (cells - 1);
}

/// The lines of a picture, and the text to the left of each.
struct Canvas {
  std::vector<std::string> margins;
  std::vector<std::string> lines;
  std::string legend;
};

class Painter {
 public:
  Painter(const Result& result, const Dataset& output, std::size_t origin, const Dataset& across)
      : result_(result),
        output_(output),
        origin_(origin),
        across_(across),
        columns_(std::clamp<std::size_t>(terminal_width(stdout), 30, 80) - 16) {}

  Canvas heatmap(const Dataset& upward) const {
    const std::size_t lines =
        upward.labels.empty() ? heatmap_lines : std::min(heatmap_lines, upward.size());
    const std::size_t rows_per_line = Palette::has_colour() ? 2 : 1;
    const std::size_t rows = lines * rows_per_line;
    const auto position = [&](std::size_t row) {
      return position_under(rows - 1 - row, rows, upward.size());
    };
    std::vector<double> values;
    for (std::size_t row = 0; row < rows; ++row) {
      append_row(position(row) * stride_along(output_, upward.name), values);
    }
    const Palette palette(output_, values);
    Canvas canvas{std::vector<std::string>(lines), std::vector<std::string>(lines),
                  palette.legend()};
    Cursor ticks(result_, upward, 1);
    for (std::size_t line = 0; line < lines; ++line) {
      const std::size_t upper = line * rows_per_line;
      const std::size_t lower = upper + rows_per_line - 1;
      for (std::size_t i = 0; i < columns_; ++i) {
        canvas.lines[line] +=
            palette.cell(values[upper * columns_ + i], values[lower * columns_ + i]);
      }
      if (!upward.labels.empty() || line == 0 || line == lines - 1) {
        canvas.margins[line] = ticks.describe(position(line == 0 ? upper : lower));
      }
    }
    if (upward.labels.empty()) canvas.margins[lines / 2] = upward.name;
    return canvas;
  }

  Canvas curve() const {
    std::vector<double> values;
    append_row(0, values);
    const Palette palette(output_, values);
    if (!output_.labels.empty() || palette.low() > palette.high()) {
      Canvas strip{{""}, {""}, palette.legend()};
      for (const double value : values) strip.lines[0] += palette.cell(value, value);
      return strip;
    }
    Canvas canvas{std::vector<std::string>(curve_lines),
                  std::vector(curve_lines, std::string(columns_, ' '))};
    canvas.margins.front() = fmt::format("{:g}", palette.high());
    canvas.margins.back() = fmt::format("{:g}", palette.low());
    for (std::size_t i = 0; i < columns_; ++i) {
      if (!std::isfinite(values[i])) continue;
      canvas.lines[std::lround((1 - palette.fraction(values[i])) * (curve_lines - 1))][i] = '*';
    }
    for (std::string& line : canvas.lines) line.resize(line.find_last_not_of(' ') + 1);
    return canvas;
  }

  void print(const Canvas& canvas) const {
    std::size_t margin = 0;
    for (const std::string& text : canvas.margins) margin = std::max(margin, display_width(text));
    for (std::size_t i = 0; i < canvas.lines.size(); ++i) {
      const std::string& text = canvas.margins[i];
      fmt::print("  {:{}}{} |{}\n", "", margin - display_width(text), printable(text),
                 canvas.lines[i]);
    }
    Cursor ticks(result_, across_, 1);
    const std::string first = ticks.describe(0);
    const std::string last = ticks.describe(across_.size() - 1);
    const std::size_t between = columns_ - std::min(columns_, display_width(first + last));
    const std::string indent(margin + 4, ' ');
    print_line(stdout,
               fmt::format("{}{}{:^{}}{}", indent, first, " " + across_.name + " ", between, last));
    if (!canvas.legend.empty()) fmt::print("{}{}\n", indent, canvas.legend);
  }

 private:
  void append_row(std::size_t offset, std::vector<double>& values) const {
    Cursor cursor(result_, output_, 1);
    const std::size_t stride = stride_along(output_, across_.name);
    for (std::size_t i = 0; i < columns_; ++i) {
      values.push_back(
          cursor.at(origin_ + offset + stride * position_under(i, columns_, across_.size())));
    }
  }

  const Result& result_;
  const Dataset& output_;
  std::size_t origin_;
  const Dataset& across_;
  std::size_t columns_;
};

/// At most two: the one across, then the one upward. Numbers go before labels, and time first.
std::vector<const Dataset*> axes_to_draw(const Result& result, const Dataset& output,
                                         const Positions& held) {
  std::vector<const Dataset*> axes;
  for (const std::string& name : output.axes) {
    if (!held.contains(name) && result.dataset(name).size() > 1)
      axes.push_back(&result.dataset(name));
  }
  std::ranges::stable_sort(axes, {}, [](const Dataset* axis) {
    return std::pair(!axis->labels.empty(), axis->name != "time");
  });
  axes.resize(std::min<std::size_t>(axes.size(), 2));
  return axes;
}

}  // namespace

void print_picture(const Result& result, const Dataset& output, const Positions& held) {
  if (output.size() == 0) return;
  const std::vector<const Dataset*> axes = axes_to_draw(result, output, held);
  std::string where;
  std::size_t origin = 0;
  for (const std::string& name : output.axes) {
    const Dataset& axis = result.dataset(name);
    if (std::ranges::find(axes, &axis) != axes.end()) continue;
    const std::size_t position = held.contains(name) ? held.at(name) : 0;
    origin += position * stride_along(output, name);
    where += fmt::format("{} {} = {}", where.empty() ? " at" : ",", name,
                         Cursor(result, axis, 1).describe(position));
  }
  const std::string value = axes.empty() ? " " + Cursor(result, output, 1).describe(origin) : "";
  print_line(stdout, fmt::format("\n{}{}:{}", output.name, where, value));
  if (axes.empty()) return;
  const Painter painter(result, output, origin, *axes[0]);
  painter.print(axes.size() == 2 ? painter.heatmap(*axes[1]) : painter.curve());
}

}  // namespace episweep
