// Prints the share of a population that an outbreak reaches, for several values of R0.
// Arguments are settings, as for `--set`: try `sweep.R0.count=9`.
#include <episweep/episweep.hpp>
#include <iostream>

constexpr const char* study = R"toml(
[model]
equations = """
S -> I : R0 * gamma * S * I
I -> R : gamma * I
"""

[parameters]
R0 = 2
gamma = 0.25

[initial]
S = "1 - I"
I = 1e-6

[sweep]
R0 = { from = 1.5, to = 3, count = 4 }

[solve]
until = 1000

[outputs]
reached = "final(R)"
)toml";

int main(int count, char** arguments) try {
  const auto sweep = episweep::Sweep::parse(study, {arguments + 1, arguments + count});

  episweep::RunOptions options;
  options.on_progress = [](const episweep::Progress& progress) {
    std::cerr << progress.done << " of " << progress.total << " points\n";
  };
  const episweep::Result result = sweep.run(options);

  const std::vector<double> r0 = result.values("R0");
  const std::vector<double> reached = result.values("reached");
  std::cout.precision(4);
  for (std::size_t i = 0; i < r0.size(); ++i) {
    std::cout << "R0 = " << r0[i] << " reaches " << reached[i] << '\n';
  }
  return result.failures().empty() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
