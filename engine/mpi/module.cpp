// The only code that calls MPI. Its errors end the whole job, which `--resume` can carry on.
#include <mpi.h>

#include <mutex>
#include <thread>

#include "engine/run/ranks.hpp"

namespace episweep {
namespace {

class MpiRanks final : public Ranks {
 public:
  MpiRanks() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &count_);
  }
  ~MpiRanks() override { MPI_Finalize(); }

  int rank() const override { return rank_; }
  int count() const override { return count_; }

  void send(int reader, std::string_view bytes) override {
    std::unique_lock lock(mutex_);
    MPI_Request request{};
    MPI_Isend(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, reader, 0, MPI_COMM_WORLD,
              &request);
    // MPI_Send would spin, taking a core from the solvers, and shut this rank's other threads out.
    for (int is_sent = 0;; lock.lock()) {
      MPI_Test(&request, &is_sent, MPI_STATUS_IGNORE);
      if (is_sent != 0) return;
      lock.unlock();
      std::this_thread::sleep_for(std::chrono::microseconds(50));
    }
  }

  std::optional<Letter> receive() override {
    const std::lock_guard lock(mutex_);
    int has_arrived = 0;
    MPI_Status status{};
    // The first probe may do no more than fetch a letter from the network.
    for (int probe = 0; probe < 2 && has_arrived == 0; ++probe) {
      MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &has_arrived, &status);
    }
    if (has_arrived == 0) return std::nullopt;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    Letter letter{status.MPI_SOURCE, std::string(size, '\0')};
    MPI_Recv(letter.bytes.data(), size, MPI_BYTE, letter.sender, 0, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    return letter;
  }

 private:
  std::mutex mutex_;
  int rank_ = 0;
  int count_ = 1;
};

}  // namespace
}  // namespace episweep

/// Null if the library does not allow threads.
extern "C" episweep::Ranks* episweep_join_ranks() {
  int allowed = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &allowed);
  return allowed >= MPI_THREAD_SERIALIZED ? new episweep::MpiRanks : nullptr;
}
