#include "engine/points/design.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <boost/random/sobol.hpp>

#include "engine/points/hash.hpp"

namespace episweep {
namespace {

using Directions = std::array<std::uint32_t, 31>;

double strictly_inside_unit(std::uint64_t bits) {
  return (static_cast<double>(bits >> 12U) + 0.5) * 0x1p-52;
}

/// Boost walks the sequence in Gray-code order from point 1, where point 2^(k+1) - 1 is the
/// direction number k alone.
std::vector<Directions> sobol_directions(std::size_t dimensions) {
  boost::random::sobol_engine<std::uint32_t, 32> engine(dimensions);
  std::vector<Directions> directions(dimensions);
  for (std::size_t bit = 0; bit < Directions{}.size(); ++bit) {
    engine.seed((std::uint32_t{2} << bit) - 2);
    for (Directions& numbers : directions) numbers[bit] = engine();
  }
  return directions;
}

/// Owen's scrambling: each digit is flipped by a coin that depends on the digits above it. The
/// points stay stratified, and each one becomes uniform.
std::uint64_t scrambled(std::uint32_t digits, std::uint64_t key) {
  constexpr unsigned levels_per_hash = 6;  // their 63 coins fit in one word
  const std::uint64_t path = (std::uint64_t{1} << 32U) | digits;
  std::uint64_t flips = 0;
  std::uint64_t coins = 0;
  std::uint64_t coin = 1;
  for (unsigned level = 0; level < 32; ++level) {
    if (level % levels_per_hash == 0) {
      coins = random_bits(key, path >> (32 - level));
      coin = 1;
    }
    flips = 2 * flips + ((coins >> coin) & 1U);
    coin = 2 * coin + ((digits >> (31 - level)) & 1U);
  }
  return ((digits ^ flips) << 32U) | (random_bits(key, path) >> 32U);
}

Sequence sobol_coordinate(const Directions& directions, std::uint64_t key) {
  return [=](std::size_t position) {
    std::uint32_t digits = 0;
    for (std::size_t rest = position; rest != 0; rest &= rest - 1) {
      digits ^= directions[std::countr_zero(rest)];
    }
    return strictly_inside_unit(scrambled(digits, key));
  };
}

/// A random permutation of 0 .. count - 1 without a table: a Feistel cipher, repeated until it
/// lands in range.
std::uint64_t shuffled(std::uint64_t position, std::uint64_t count, std::uint64_t key) {
  constexpr std::uint64_t rounds = 6;
  const auto half = std::max<std::uint64_t>((std::bit_width(count - 1) + 1) / 2, 3);
  const std::uint64_t mask = (std::uint64_t{1} << half) - 1;
  do {
    for (std::uint64_t round = 0; round < rounds; ++round) {
      const std::uint64_t low = position & mask;
      const std::uint64_t mixed = (position >> half) ^ random_bits(key, low * rounds + round);
      position = (low << half) | (mixed & mask);
    }
  } while (position >= count);
  return position;
}

Sequence latin_coordinate(std::size_t count, std::uint64_t key) {
  return [=](std::size_t position) {
    const auto stratum = static_cast<double>(shuffled(position, count, key));
    const double within = strictly_inside_unit(random_bits(~key, position));
    return std::min((stratum + within) / static_cast<double>(count), 1 - 0x1p-53);
  };
}

Sequence random_coordinate(std::uint64_t key) {
  return [=](std::size_t position) { return strictly_inside_unit(random_bits(key, position)); };
}

Sequence saltelli_coordinate(Sequence a, Sequence b, std::size_t dimension, std::size_t block) {
  return [=, a = std::move(a), b = std::move(b)](std::size_t position) {
    const std::size_t member = position % block;
    return (member == dimension + 1 || member == block - 1 ? b : a)(position / block);
  };
}

}  // namespace

std::size_t Design::size() const {
  return method == SampleMethod::saltelli ? count * (dimensions + 2) : count;
}

std::vector<Sequence> Design::coordinates() const {
  const std::vector<Directions> directions = sobol_directions(2 * dimensions);
  const auto key = [&](std::size_t index) { return random_bits(random_bits(seed, 0), index); };
  const auto sobol = [&](std::size_t index) {
    return sobol_coordinate(directions[index], key(index));
  };
  std::vector<Sequence> sequences;
  for (std::size_t index = 0; index < dimensions; ++index) {
    switch (method) {
      case SampleMethod::sobol: sequences.push_back(sobol(index)); break;
      case SampleMethod::lhs: sequences.push_back(latin_coordinate(count, key(index))); break;
      case SampleMethod::random: sequences.push_back(random_coordinate(key(index))); break;
      case SampleMethod::saltelli:
        sequences.push_back(
            saltelli_coordinate(sobol(index), sobol(dimensions + index), index, dimensions + 2));
        break;
    }
  }
  return sequences;
}

}  // namespace episweep
