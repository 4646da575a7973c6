#include "kernels/lanes/backend.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

#include "kernels/lanes/interpreter.hpp"
#include "kernels/lanes/jit/jit.hpp"
#include "kernels/lanes/jit/self_check.hpp"

namespace episweep::lanes {

std::string_view name_of(Backend backend) {
  constexpr std::array<std::string_view, 3> names{"interpreter", "avx2", "avx512"};
  return names[static_cast<std::size_t>(backend)];
}

const std::vector<Backend>& available_backends() {
  static const std::vector<Backend> backends = [] {
    std::vector<Backend> found{Backend::interpreter};
#ifdef EPISWEEP_HAS_JIT
    for (const Backend backend : {Backend::avx2, Backend::avx512}) {
      if (jit::can_run(backend) && jit::agrees_with_interpreter(backend)) found.push_back(backend);
    }
#endif
    return found;
  }();
  return backends;
}

Backend default_backend() {
  const char* wanted = std::getenv("EPISWEEP_BACKEND");
  if (wanted == nullptr || *wanted == '\0') return available_backends().back();
  std::string choices;
  for (const Backend backend : available_backends()) {
    if (name_of(backend) == wanted) return backend;
    choices += (choices.empty() ? "" : ", ") + std::string(name_of(backend));
  }
  throw std::invalid_argument("EPISWEEP_BACKEND is '" + std::string(wanted) +
                              "', but this machine runs only: " + choices);
}

Pass compile_tape(const Tape& tape, [[maybe_unused]] Backend backend) {
#ifdef EPISWEEP_HAS_JIT
  if (backend != Backend::interpreter) return jit::compile(tape, backend);
#endif
  return interpret(tape);
}

RowValues* scratch_rows(std::size_t count) {
  thread_local std::vector<RowValues> rows;
  if (rows.size() < count) rows.resize(count);
  return rows.data();
}

}  // namespace episweep::lanes
