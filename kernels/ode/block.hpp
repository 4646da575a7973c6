// The lanes of one thread, and the points that they are solving.
#pragma once

#include "kernels/ode/builder.hpp"

namespace episweep::ode {

using Lane = std::uint32_t;
/// Ascending.
using Lanes = std::vector<Lane>;

class Block {
 public:
  Block(const Builder& builder, std::size_t lane_count)
      : frame(builder.layout(), lane_count), points(lane_count), chosen_(builder.chosen().row) {}

  double& at(Row row, Lane lane) { return frame.at(row, lane); }
  double& at(const Variable& variable, Lane lane) { return frame.at(variable.row, lane); }

  /// The packs that hold some lanes; good until the next call.
  Packs packs_of(const Lanes& some) {
    packs_.clear();
    for (const Lane lane : some) {
      const lanes::Pack pack = frame.packs()[lane / lanes::pack_lanes];
      if (packs_.empty() || packs_.back().rows != pack.rows) packs_.push_back(pack);
    }
    return packs_;
  }

  /// Runs a kernel on those packs, with these lanes chosen.
  void run(const Kernel& kernel, const Lanes& some) {
    if (kernel.empty()) return;
    for (const Lane lane : some) at(chosen_, lane) = 1;
    kernel(packs_of(some));
    for (const Lane lane : some) at(chosen_, lane) = 0;
  }

  lanes::Frame frame;
  std::vector<std::size_t> points;  // by lane, counted within the batch
  const lanes::Batch* batch = nullptr;
  Consultant consultant;

 private:
  Row chosen_;
  std::vector<lanes::Pack> packs_;
};

}  // namespace episweep::ode
