// Usage: resumability FILE STUDY [KEY=VALUE...]
// Prints the seconds that a sweep takes in memory, then to FILE with its journal and flushes.
#include <chrono>
#include <cstdio>
#include <episweep/episweep.hpp>

namespace {

template <class Work>
double seconds_taken(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

int main(int count, char** arguments) try {
  if (count < 3) throw std::invalid_argument("usage: resumability FILE STUDY [KEY=VALUE...]");
  const auto sweep = episweep::Sweep::load(arguments[2], {arguments + 3, arguments + count});
  sweep.preview();
  const episweep::Destination destination{.path = arguments[1]};
  const double in_memory = seconds_taken([&] { sweep.run(); });
  const double to_file = seconds_taken([&] { sweep.run(destination); });
  std::printf("%.6f %.6f\n", in_memory, to_file);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
