#include "engine/run/ranks.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>

#include "engine/diagnostics/errors.hpp"

namespace episweep {
namespace {

bool exceeds_one(const char* variable) {
  const char* value = std::getenv(variable);
  return value != nullptr && std::strtol(value, nullptr, 10) > 1;
}

/// By Open MPI's `mpirun`, a PMI launcher, or `srun --mpi=pmix`.
bool was_launched_as_rank() {
  return exceeds_one("OMPI_COMM_WORLD_SIZE") || exceeds_one("PMI_SIZE") ||
         (std::getenv("PMIX_RANK") != nullptr && exceeds_one("SLURM_STEP_NUM_TASKS"));
}

std::filesystem::path find_mpi_module() {
  const auto here = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  for (const auto& folder : {here, here.parent_path() / "lib/episweep"}) {
    if (exists(folder / "episweep_mpi.so")) return folder / "episweep_mpi.so";
  }
  throw InputError("this episweep was built without MPI, and cannot share a run among ranks",
                   "build it where MPI is installed, or use `--shard` and `episweep merge`");
}

}  // namespace

std::unique_ptr<Ranks> join_ranks() {
  if (!was_launched_as_rank()) return nullptr;
  // Global, since MPI's own plug-ins look for its symbols.
  void* const module = dlopen(find_mpi_module().c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* const entry = module != nullptr ? dlsym(module, "episweep_join_ranks") : nullptr;
  if (entry == nullptr) throw RunError(fmt::format("cannot load MPI: {}", dlerror()));
  std::unique_ptr<Ranks> ranks(reinterpret_cast<Ranks* (*)()>(entry)());
  if (!ranks) throw RunError("this MPI library does not allow threads");
  return ranks;
}

}  // namespace episweep
