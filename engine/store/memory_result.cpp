#include "engine/store/memory_result.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "engine/diagnostics/errors.hpp"
#include "engine/store/amounts.hpp"

namespace episweep {
namespace {

void refuse_if_beyond_memory(const Layout& layout) {
  const double bytes =
      static_cast<double>(layout.point_count()) * static_cast<double>(tile_bytes_per_point(layout));
  const double memory =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (bytes <= memory / 2) return;
  throw InputError(fmt::format("the result would take {} of this machine's {} of memory",
                               describe_bytes(bytes), describe_bytes(memory)),
                   "run the study to a file, or record fewer points or times");
}

}  // namespace

MemoryResult::MemoryResult(Layout layout) : layout_(std::move(layout)) {
  refuse_if_beyond_memory(layout_);
  whole_.reshape(layout_, 0, layout_.point_count());
  set_attributes(layout_.attributes);
  datasets = datasets_of(layout_);
  point_axes = point_axis_names(layout_);
  advice = layout_.advice;
}

void MemoryResult::write(const Tile& tile) {
  std::ranges::copy(tile.status, whole_.status.data() + tile.first);
  for (std::size_t i = 0; i < tile.fields.size(); ++i) {
    const Field& field = layout_.fields[i];
    double* const target = whole_.fields[i].data() + tile.first * layout_.width(field);
    if (field.labels.empty()) {
      std::ranges::copy(tile.fields[i], target);
    } else {
      std::ranges::transform(tile.fields[i], target,
                             [&](double value) { return label_code(field, value); });
    }
  }
}

void MemoryResult::finish(std::vector<Extra> derived, std::span<const Accuracy> accuracies) {
  for (Extra& extra : derived) layout_.extras.push_back(std::move(extra));
  for (std::size_t i = 0; i < accuracies.size(); ++i) {
    datasets[axis_count() + i].accuracy = accuracies[i];
  }
}

void MemoryResult::read(std::size_t field, std::size_t first, std::span<double> values) const {
  std::copy_n(whole_.fields[field].data() + first, values.size(), values.data());
}

void MemoryResult::read(const Dataset& dataset, std::size_t first, std::span<double> values) const {
  const auto copy_from = [&](const auto& all) {
    std::copy_n(all.data() + first, values.size(), values.data());
  };
  const std::size_t slot = &dataset - datasets.data() - axis_count();
  switch (dataset.role) {
    case Dataset::Role::axis: return copy_from(layout_.axis(dataset.name).values);
    case Dataset::Role::output: return copy_from(whole_.fields[slot]);
    case Dataset::Role::status: return copy_from(whole_.status);
    case Dataset::Role::other:
      return copy_from(layout_.extras[slot - layout_.fields.size() - 1].values);
  }
}

}  // namespace episweep
