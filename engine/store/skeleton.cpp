#include "engine/store/skeleton.hpp"

#include <fmt/core.h>
#include <hdf5.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <system_error>

#include "engine/diagnostics/errors.hpp"
#include "engine/store/format.hpp"
#include "engine/store/hdf5.hpp"

namespace episweep {
namespace {

using hdf5::checked;
using hdf5::Handle;

std::string joined(const std::vector<std::string>& parts, char separator, char stand_in) {
  std::string all;
  for (std::string part : parts) {
    std::ranges::replace(part, separator, stand_in);
    all += part + separator;
  }
  if (!all.empty()) all.pop_back();
  return all;
}

/// netCDF needs the order of creation. Without time stamps, equal results are equal files.
Handle creation_properties(hid_t kind) {
  constexpr unsigned ordered = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;
  Handle properties(H5Pcreate(kind));
  checked(H5Pset_obj_track_times(properties, false));
  checked(H5Pset_attr_creation_order(properties, ordered));
  if (kind != H5P_DATASET_CREATE) checked(H5Pset_link_creation_order(properties, ordered));
  return properties;
}

class SkeletonWriter {
 public:
  explicit SkeletonWriter(hid_t file) : file_(file), link_(H5Pcreate(H5P_LINK_CREATE)) {
    checked(H5Pset_char_encoding(link_, H5T_CSET_UTF8));
  }

  void add_axis(const Axis& axis) {
    const Handle type =
        axis.labels.empty() ? Handle(H5Tcopy(H5T_NATIVE_DOUBLE)) : hdf5::text_type();
    Handle dataset = create(axis.name, type, {axis.size()});
    std::vector<const char*> labels;
    labels.reserve(axis.labels.size());
    for (const std::string& label : axis.labels) labels.push_back(label.c_str());
    fill(dataset, type,
         labels.empty() ? static_cast<const void*>(axis.values.data()) : labels.data());
    checked(H5DSset_scale(dataset, axis.name.substr(axis.name.rfind('/') + 1).c_str()));
    if (axis.is_logarithmic) hdf5::write_attributes(dataset, {{"scale", "log"}});
    if (!axis.units.empty()) hdf5::write_attributes(dataset, {{"units", axis.units}});
    scales_.emplace(axis.name, std::move(dataset));
  }

  void add_bare_dimension(const std::string& name, std::size_t size) {
    Handle dataset = create(name, H5T_NATIVE_FLOAT, {size});
    checked(H5DSset_scale(dataset, "This is a netCDF dimension but not a netCDF variable."));
    scales_.emplace(name, std::move(dataset));
  }

  void add_extra(const Extra& extra) {
    const Handle dataset = create(extra.path, H5T_NATIVE_DOUBLE, shape_along(extra.axes));
    fill(dataset, H5T_NATIVE_DOUBLE, extra.values.data());
    hdf5::write_attributes(dataset, extra.attributes);
    attach(dataset, extra.axes);
  }

  /// Returns the offset of the room set aside.
  std::uint64_t reserve(const std::string& path, const std::vector<std::string>& axes,
                        const std::vector<std::string>& labels, const Attributes& attributes) {
    const Handle properties = creation_properties(H5P_DATASET_CREATE);
    checked(H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY));
    checked(H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER));
    const hid_t type = labels.empty() ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT8;
    const Handle dataset = create(path, type, shape_along(axes), properties);
    hdf5::write_attributes(dataset, attributes);
    if (!labels.empty()) write_flags(dataset, labels);
    attach(dataset, axes);
    return H5Dget_storage_size(dataset) == 0 ? 0 : H5Dget_offset(dataset);
  }

 private:
  Handle create(const std::string& path, hid_t type, const std::vector<std::size_t>& shape,
                const Handle& properties = creation_properties(H5P_DATASET_CREATE)) const {
    if (const std::size_t slash = path.rfind('/'); slash != std::string::npos) {
      ensure_group(path.substr(0, slash));
    }
    return Handle(H5Dcreate2(file_, path.c_str(), type, hdf5::make_space(shape), link_, properties,
                             H5P_DEFAULT));
  }

  void ensure_group(const std::string& name) const {
    if (checked(H5Lexists(file_, name.c_str(), H5P_DEFAULT)) > 0) return;
    const Handle properties = creation_properties(H5P_GROUP_CREATE);
    Handle(H5Gcreate2(file_, name.c_str(), link_, properties, H5P_DEFAULT)).close();
  }

  static void fill(hid_t dataset, hid_t type, const void* values) {
    if (values != nullptr) checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
  }

  static void write_flags(hid_t dataset, const std::vector<std::string>& labels) {
    std::vector<std::int8_t> codes(labels.size());
    std::iota(codes.begin(), codes.end(), std::int8_t{0});
    hdf5::write_attribute(dataset, "flag_values", H5T_NATIVE_INT8, hdf5::make_space({codes.size()}),
                          codes.data());
    hdf5::write_attributes(dataset, {{"flag_meanings", joined(labels, ' ', '_')}});
  }

  std::vector<std::size_t> shape_along(const std::vector<std::string>& axes) const {
    std::vector<std::size_t> shape;
    shape.reserve(axes.size());
    for (const std::string& axis : axes) shape.push_back(hdf5::shape_of(scales_.at(axis)).front());
    return shape;
  }

  void attach(hid_t dataset, const std::vector<std::string>& axes) const {
    for (unsigned i = 0; i < axes.size(); ++i) {
      checked(H5DSattach_scale(dataset, scales_.at(axes[i]), i));
    }
  }

  hid_t file_;
  Handle link_;
  std::map<std::string, Handle> scales_;
};

void write_root_attributes(hid_t file, const Layout& layout, Shard shard) {
  hdf5::write_attribute(file, "episweep_format", H5T_NATIVE_INT, hdf5::make_space({}),
                        &result_format);
  hdf5::write_attributes(file, {{"episweep_version", std::string(version())}});
  hdf5::write_attributes(file, layout.attributes);
  if (shard.is_whole()) return;
  hdf5::write_attributes(
      file, {{"shard", shard.text()}, {"shard_axes", joined(point_axis_names(layout), '\n', ' ')}});
}

std::vector<std::uint64_t> write_datasets(hid_t file, const Layout& layout, Shard shard,
                                          std::span<const Accuracy> accuracies) {
  SkeletonWriter writer(file);
  for (const Axis& axis : layout.point_axes) writer.add_axis(axis);
  for (const Axis& axis : layout.other_axes) writer.add_axis(axis);
  std::vector<std::string> point_axes = point_axis_names(layout);
  if (!shard.is_whole()) {
    point_axes = {std::string(shard_dimension)};
    writer.add_bare_dimension(point_axes[0], Share(shard, layout.point_count()).size());
  }

  std::vector<std::uint64_t> offsets;
  for (const Field& field : layout.fields) {
    std::vector<std::string> axes = point_axes;
    axes.insert(axes.end(), field.own_axes.begin(), field.own_axes.end());
    Attributes attributes = field.attributes;
    if (!accuracies.empty()) add_accuracy(attributes, accuracies[offsets.size()]);
    attributes.emplace_back("role", "output");
    offsets.push_back(writer.reserve(field.name, axes, field.labels, attributes));
  }
  offsets.push_back(writer.reserve("status", point_axes, layout.statuses,
                                   {{"advice", joined(layout.advice, '\n', ' ')}}));
  for (const Extra& extra : layout.extras) writer.add_extra(extra);
  if (!shard.is_whole()) return offsets;
  for (const Extra& extra : layout.derived) {
    offsets.push_back(writer.reserve(extra.path, extra.axes, {}, extra.attributes));
  }
  return offsets;
}

void refuse_too_many_axes(const Layout& layout) {
  for (const Field& field : layout.fields) {
    const std::size_t rank = layout.point_axes.size() + field.own_axes.size();
    if (rank <= H5S_MAX_RANK) continue;
    throw InputError(fmt::format("`{}` would have {} axes, and a result file allows {}", field.name,
                                 rank, H5S_MAX_RANK),
                     "vary so many parameters with [sample]");
  }
}

}  // namespace

std::vector<std::uint64_t> write_skeleton(const std::filesystem::path& path, const Layout& layout,
                                          Shard shard, std::span<const Accuracy> accuracies) try {
  refuse_too_many_axes(layout);
  const auto lock = hdf5::lock();
  const Handle access = hdf5::file_access();
  Handle file(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation_properties(H5P_FILE_CREATE), access));
  errno = 0;
  write_root_attributes(file, layout, shard);
  std::vector<std::uint64_t> offsets = write_datasets(file, layout, shard, accuracies);
  file.close();
  return offsets;
} catch (const hdf5::Failure& failure) {
  const int cause = failure.system_error;
  throw RunError(fmt::format("cannot write {}: {}", path.string(),
                             cause != 0 ? std::generic_category().message(cause)
                                        : "HDF5 refused the result's names or shape"));
}

}  // namespace episweep
