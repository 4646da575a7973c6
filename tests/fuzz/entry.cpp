// libFuzzer's way in. EPISWEEP_FUZZ names the target.
#include <cstdint>

#include "tests/fuzz/fuzz.hpp"

namespace {

auto chosen_target() {
  const char* const variable = std::getenv("EPISWEEP_FUZZ");
  const std::string_view name = variable == nullptr ? "" : variable;
  if (name == "study") return episweep::fuzz_study;
  if (name == "expression") return episweep::fuzz_expression;
  episweep::demand(name == "table", "EPISWEEP_FUZZ is study, expression or table");
  return episweep::fuzz_table;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): the library dictates the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto target = chosen_target();
  target({reinterpret_cast<const char*>(data), size});
  return 0;
}
