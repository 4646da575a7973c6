#pragma once

#include "engine/run/job.hpp"
#include "engine/store/source.hpp"

namespace episweep {

/// Every shard of one sweep.
class Parts {
 public:
  /// Throws InputError if a part is missing, repeated, or from another sweep.
  explicit Parts(const std::vector<std::filesystem::path>& files);

  const std::string& study() const { return study_; }
  /// A job like `solved`, the study's own, whose tiles are read from the parts instead.
  std::unique_ptr<Job> replay(const Job& solved) const;

 private:
  std::vector<std::filesystem::path> files_;  // by shard
  std::string study_;
};

}  // namespace episweep
