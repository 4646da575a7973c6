// What the writer and the reader share of HDF5's C interface.
#pragma once

#include <cstdint>
#include <mutex>
#include <string>
#include <utility>

#include "engine/store/layout.hpp"

namespace episweep::hdf5 {

using Id = std::int64_t;

/// A call into the library failed. The writer and the reader turn this into their own messages.
struct Failure {
  int system_error = 0;  // errno, if the cause lay there
};

[[noreturn]] void fail();

/// HDF5 reports failure by a negative number.
template <class T>
T checked(T outcome) {
  if (outcome < 0) fail();
  return outcome;
}

/// Owns an open file, dataset, type, space or property list.
class Handle {
 public:
  /// Throws Failure if the call that gave `id` failed.
  explicit Handle(Id id) : id_(checked(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  ~Handle();

  operator Id() const { return id_; }
  /// Unlike the destructor, this reports a failure.
  void close();

 private:
  Id id_;
};

/// To be held round every use of the library, which is not always built for threads.
std::unique_lock<std::mutex> lock();

Handle file_access();
Handle text_type();
Handle make_space(const std::vector<std::size_t>& shape);
std::vector<std::size_t> shape_of(Id dataset);
std::vector<std::string> read_texts(Id dataset);

void write_attribute(Id owner, const std::string& name, Id type, Id space, const void* values);
void write_attributes(Id owner, const Attributes& attributes);
/// Those that hold one number or one text.
Attributes read_attributes(Id owner);

}  // namespace episweep::hdf5
