#include "engine/store/hdf5.hpp"

#include <hdf5.h>

#include <cerrno>
#include <type_traits>

namespace episweep::hdf5 {
namespace {

static_assert(std::is_same_v<Id, hid_t>, "HDF5 1.10 or later is needed");

std::string take_text(char* from_library) {
  std::string text = from_library != nullptr ? from_library : "";
  H5free_memory(from_library);
  return text;
}

std::string read_text_attribute(Id attribute, Id type) {
  if (checked(H5Tis_variable_str(type)) > 0) {
    char* text = nullptr;
    checked(H5Aread(attribute, type, static_cast<void*>(&text)));
    return take_text(text);
  }
  std::string text(H5Tget_size(type), '\0');
  checked(H5Aread(attribute, type, text.data()));
  return text.substr(0, text.find('\0'));
}

}  // namespace

void fail() {
  throw Failure{errno};
}

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

void Handle::close() {
  checked(H5Idec_ref(std::exchange(id_, -1)));
}

std::unique_lock<std::mutex> lock() {
  static std::mutex mutex;
  std::unique_lock held(mutex);
  H5dont_atexit();  // its clean-up crashes on a file that could not be closed for want of space
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return held;
}

Handle file_access() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // A result is never changed once in place, and locks fail on some cluster file systems.
  checked(H5Pset_file_locking(access, false, true));
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_LATEST));
  errno = 0;
  return access;
}

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, H5T_VARIABLE));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

Handle make_space(const std::vector<std::size_t>& shape) {
  if (shape.empty()) return Handle(H5Screate(H5S_SCALAR));
  const std::vector<hsize_t> sizes(shape.begin(), shape.end());
  return Handle(H5Screate_simple(static_cast<int>(sizes.size()), sizes.data(), nullptr));
}

std::vector<std::size_t> shape_of(Id dataset) {
  const Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> sizes(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, sizes.data(), nullptr));
  return {sizes.begin(), sizes.end()};
}

std::vector<std::string> read_texts(Id dataset) {
  const Handle space(H5Dget_space(dataset));
  std::vector<char*> pointers(checked(H5Sget_simple_extent_npoints(space)));
  checked(H5Dread(dataset, text_type(), H5S_ALL, H5S_ALL, H5P_DEFAULT, pointers.data()));
  std::vector<std::string> texts;
  texts.reserve(pointers.size());
  for (char* pointer : pointers) texts.push_back(take_text(pointer));
  return texts;
}

void write_attribute(Id owner, const std::string& name, Id type, Id space, const void* values) {
  const Handle creation(H5Pcreate(H5P_ATTRIBUTE_CREATE));
  checked(H5Pset_char_encoding(creation, H5T_CSET_UTF8));
  const Handle attribute(H5Acreate2(owner, name.c_str(), type, space, creation, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, values));
}

void write_attributes(Id owner, const Attributes& attributes) {
  const Handle scalar = make_space({});
  for (const auto& [name, value] : attributes) {
    if (const auto* text = std::get_if<std::string>(&value)) {
      const char* pointer = text->c_str();
      write_attribute(owner, name, text_type(), scalar, static_cast<const void*>(&pointer));
    } else {
      write_attribute(owner, name, H5T_NATIVE_DOUBLE, scalar, &std::get<double>(value));
    }
  }
}

Attributes read_attributes(Id owner) {
  using Names = std::vector<std::string>;
  Names names;
  const auto note_name = [](hid_t, const char* name, const H5A_info_t*, void* list) {
    static_cast<Names*>(list)->emplace_back(name);
    return 0;
  };
  checked(H5Aiterate2(owner, H5_INDEX_NAME, H5_ITER_INC, nullptr, note_name, &names));

  Attributes attributes;
  for (const std::string& name : names) {
    const Handle attribute(H5Aopen(owner, name.c_str(), H5P_DEFAULT));
    if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) continue;
    const Handle type(H5Aget_type(attribute));
    const H5T_class_t kind = H5Tget_class(type);
    if (kind == H5T_STRING) {
      attributes.emplace_back(name, read_text_attribute(attribute, type));
    } else if (kind == H5T_INTEGER || kind == H5T_FLOAT) {
      double number = 0;
      checked(H5Aread(attribute, H5T_NATIVE_DOUBLE, &number));
      attributes.emplace_back(name, number);
    }
  }
  return attributes;
}

}  // namespace episweep::hdf5
