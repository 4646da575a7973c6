#include "engine/store/result_file.hpp"

#include <fmt/core.h>
#include <hdf5.h>
#include <hdf5_hl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <map>

#include "engine/diagnostics/errors.hpp"
#include "engine/store/format.hpp"
#include "engine/store/hdf5.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;
using hdf5::checked;
using hdf5::Handle;

[[noreturn]] void refuse_as_damaged(const fs::path& path) {
  throw InputError(fmt::format("`{}` is truncated or damaged", path.string()),
                   "copy it again from where it was made, or run the study again");
}

[[noreturn]] void refuse_as_foreign(const fs::path& path) {
  throw InputError(fmt::format("`{}` is not an episweep result", path.string()),
                   "give a file that `episweep run` wrote");
}

void check_readable(const fs::path& path) {
  std::error_code ignored;
  if (access(path.c_str(), R_OK) != 0) {
    const std::string reason = std::generic_category().message(errno);
    throw InputError(fmt::format("cannot read `{}`: {}", path.string(), reason),
                     fs::exists(path.string() + ".partial", ignored)
                         ? "its run has not finished; `episweep run --resume` carries it on"
                         : "give a file that `episweep run` wrote");
  }
  if (!has_hdf5_signature(path)) refuse_as_foreign(path);
}

std::optional<double> number_attribute(const Attributes& attributes, std::string_view name) {
  for (const auto& [key, value] : attributes) {
    const auto* number = std::get_if<double>(&value);
    if (key == name && number != nullptr) return *number;
  }
  return std::nullopt;
}

void check_format(const fs::path& path, const Attributes& attributes) {
  const std::optional<double> format = number_attribute(attributes, "episweep_format");
  if (!format) refuse_as_foreign(path);
  if (*format == result_format) return;
  throw InputError(fmt::format("`{}` has format {}, and this program reads format {}",
                               path.string(), *format, result_format),
                   "use a newer episweep");
}

std::optional<Accuracy> accuracy_in(const Attributes& attributes) {
  const auto number = [&](const char* name) {
    return number_attribute(attributes, name).value_or(0);
  };
  if (!number_attribute(attributes, "verify_points")) return std::nullopt;
  return Accuracy{static_cast<std::size_t>(number("verify_points")),
                  number("verify_absolute_error"), number("verify_relative_error"),
                  static_cast<std::size_t>(number("verify_disagreements"))};
}

/// The parts of `text` between separators; none if it is empty.
std::vector<std::string> split_at(char separator, std::string_view text) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; !text.empty() && start <= text.size();) {
    start += parts.emplace_back(text.substr(start, text.find(separator, start) - start)).size() + 1;
  }
  return parts;
}

std::vector<std::string> members_of(hid_t group) {
  using Names = std::vector<std::string>;
  Names names;
  const auto note_name = [](hid_t, const char* name, const H5L_info_t* link, void* list) {
    if (link->type == H5L_TYPE_HARD) static_cast<Names*>(list)->emplace_back(name);
    return 0;
  };
  // A tool that rewrote the file may have dropped the order of creation.
  if (H5Literate(group, H5_INDEX_CRT_ORDER, H5_ITER_INC, nullptr, note_name, &names) < 0) {
    checked(H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, note_name, &names));
  }
  return names;
}

/// The path of the axis along one dimension; empty if it has none.
std::string axis_along(hid_t dataset, unsigned dimension) {
  std::string name;
  const auto note_name = [](hid_t, unsigned, hid_t scale, void* found) {
    std::string path(std::max<ssize_t>(H5Iget_name(scale, nullptr, 0), 1), '/');
    H5Iget_name(scale, path.data(), path.size() + 1);
    *static_cast<std::string*>(found) = path.substr(1);
    return 1;
  };
  if (checked(H5DSget_num_scales(dataset, dimension)) == 0) return name;
  checked(H5DSiterate_scales(dataset, dimension, nullptr, note_name, &name));
  return name;
}

/// Reads the largest block that starts at cell `first` and fits in `values`. Returns its size.
std::size_t read_block(hid_t dataset, const std::vector<std::size_t>& shape, std::size_t first,
                       std::span<double> values) {
  std::vector<hsize_t> start(shape.size());
  std::vector<hsize_t> count(shape.size(), 1);
  std::size_t size = 1;
  bool may_grow = true;
  for (std::size_t i = shape.size(); i-- > 0; first /= shape[i]) {
    start[i] = first % shape[i];
    if (may_grow) count[i] = std::min<hsize_t>(shape[i] - start[i], values.size() / size);
    may_grow = may_grow && count[i] == shape[i];
    size *= count[i];
  }
  const Handle stored(H5Dget_space(dataset));
  if (!shape.empty()) {
    checked(
        H5Sselect_hyperslab(stored, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  }
  const Handle wanted = hdf5::make_space({count.begin(), count.end()});
  checked(H5Dread(dataset, H5T_NATIVE_DOUBLE, wanted, stored, H5P_DEFAULT, values.data()));
  return size;
}

class ResultFile final : public Result::Source {
 public:
  /// The caller holds the library's lock.
  explicit ResultFile(const fs::path& path) : path_(path) {
    const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access()));
    const Attributes root = hdf5::read_attributes(file);
    check_format(path, root);
    set_attributes(root);
    read_group(file, "");
    if (!handles_.contains("status") || dataset("status").labels.empty()) hdf5::fail();
    shard = Shard::parse(text_attribute(root, "shard")).value_or(Shard{});
    point_axes = shard.is_whole() ? dataset("status").axes
                                  : split_at('\n', text_attribute(root, "shard_axes"));
    check_shapes();
  }

  ~ResultFile() override {
    const auto lock = hdf5::lock();
    handles_.clear();
  }

  void read(const Dataset& wanted, std::size_t first, std::span<double> values) const override try {
    const auto lock = hdf5::lock();
    const Handle& handle = handles_.at(wanted.name);
    for (std::size_t done = 0; done < values.size();) {
      done += read_block(handle, wanted.shape, first + done, values.subspan(done));
    }
    const auto label_count = static_cast<double>(wanted.labels.size());
    const auto is_code = [&](double code) { return code >= 0 && code < label_count; };
    if (label_count > 0 && !std::ranges::all_of(values, is_code)) hdf5::fail();
  } catch (const hdf5::Failure&) {
    refuse_as_damaged(path_);
  }

 private:
  void read_group(hid_t file, const std::string& prefix) {
    const Handle group(H5Gopen2(file, ("/" + prefix).c_str(), H5P_DEFAULT));
    for (const std::string& name : members_of(group)) {
      Handle member(H5Oopen(group, name.c_str(), H5P_DEFAULT));
      const H5I_type_t kind = H5Iget_type(member);
      if (kind == H5I_GROUP && prefix.empty()) read_group(file, name + "/");
      if (kind == H5I_DATASET && name != shard_dimension) add(std::move(member), prefix + name);
    }
  }

  /// What users add to a result is passed over, unless it is numbers along axes.
  void add(Handle handle, const std::string& name) {
    const Attributes notes = hdf5::read_attributes(handle);
    Dataset found{.name = name,
                  .shape = hdf5::shape_of(handle),
                  .labels = split_at(' ', text_attribute(notes, "flag_meanings")),
                  .long_name = text_attribute(notes, "long_name"),
                  .units = text_attribute(notes, "units"),
                  .is_logarithmic = text_attribute(notes, "scale") == "log",
                  .accuracy = accuracy_in(notes)};
    const H5T_class_t kind = H5Tget_class(Handle(H5Dget_type(handle)));
    if (checked(H5DSis_scale(handle)) > 0 && found.shape.size() == 1) {
      found.role = Dataset::Role::axis;
      found.axes = {name};
      if (found.size() > 0 && H5Dget_storage_size(handle) == 0) hdf5::fail();
      if (kind == H5T_STRING) found.labels = hdf5::read_texts(handle);
    } else {
      if (kind != H5T_FLOAT && kind != H5T_INTEGER) return;
      for (unsigned i = 0; i < found.shape.size(); ++i) {
        if (found.axes.emplace_back(axis_along(handle, i)).empty()) return;
      }
      if (text_attribute(notes, "role") == "output") found.role = Dataset::Role::output;
    }
    if (name == "status") {
      found.role = Dataset::Role::status;
      advice = split_at('\n', text_attribute(notes, "advice"));
    }
    datasets.push_back(std::move(found));
    handles_.emplace(name, std::move(handle));
  }

  void check_shapes() const {
    const std::size_t stored_points = Share(shard, point_count()).size();
    for (const Dataset& each : datasets) {
      for (std::size_t i = 0; i < each.axes.size(); ++i) {
        const bool is_bare = each.axes[i] == shard_dimension;
        if (each.shape[i] != (is_bare ? stored_points : dataset(each.axes[i]).size())) hdf5::fail();
      }
    }
  }

  fs::path path_;
  std::map<std::string, Handle> handles_;  // these keep the file open
};

}  // namespace

std::shared_ptr<const Result::Source> open_result_file(const fs::path& path) try {
  check_readable(path);
  const auto lock = hdf5::lock();
  return std::make_shared<ResultFile>(path);
} catch (const hdf5::Failure&) {
  refuse_as_damaged(path);
}

bool has_hdf5_signature(const fs::path& path) {
  std::error_code ignored;
  if (!is_regular_file(path, ignored)) return false;
  std::array<char, hdf5_signature.size()> start{};
  std::ifstream(path, std::ios::binary).read(start.data(), start.size());
  return std::ranges::equal(start, hdf5_signature);
}

}  // namespace episweep
