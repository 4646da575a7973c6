#pragma once

#include <functional>
#include <string_view>

#include "kernels/lanes/tape.hpp"

namespace episweep::lanes {

enum class Backend { interpreter, avx2, avx512 };

std::string_view name_of(Backend backend);
/// Those this build and processor can run, the fastest last.
const std::vector<Backend>& available_backends();
/// The one that `EPISWEEP_BACKEND` names, else the fastest. Throws std::invalid_argument if that
/// one is not available.
Backend default_backend();

/// Work on some packs. It may run on several threads at once.
using Pass = std::function<void(Packs)>;

Pass compile_tape(const Tape& tape, Backend backend);

/// This thread's room for the values that do not fit in registers.
RowValues* scratch_rows(std::size_t count);

}  // namespace episweep::lanes
