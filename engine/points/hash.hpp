#pragma once

#include <cstdint>

namespace episweep {

/// Element `index` of the SplitMix64 stream `key` (Steele, Lea and Flood, 2014). Random numbers
/// read by index do not depend on the order, or the thread, in which they are asked for.
constexpr std::uint64_t random_bits(std::uint64_t key, std::uint64_t index) {
  std::uint64_t bits = key + (index + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

}  // namespace episweep
