#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace episweep {

/// The processes that `mpirun` started together. Any thread may send and receive.
/// It is implemented by a module (engine/mpi), so that only such runs load MPI's libraries.
class Ranks {
 public:
  struct Letter {
    int sender = 0;
    std::string bytes;
  };

  /// Waits for the other ranks to end too.
  virtual ~Ranks() = default;
  virtual int rank() const = 0;
  virtual int count() const = 0;
  /// A long letter waits for its reader. Those from one rank arrive in the order they were sent.
  virtual void send(int reader, std::string_view bytes) = 0;
  /// Does not wait.
  virtual std::optional<Letter> receive() = 0;
};

/// Null unless this process is one of several ranks. Throws if it is, and MPI cannot be loaded.
std::unique_ptr<Ranks> join_ranks();

}  // namespace episweep
