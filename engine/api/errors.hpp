// From the engine's diagnostics to the public ones.
#pragma once

#include "engine/diagnostics/errors.hpp"
#include "engine/episweep.hpp"

namespace episweep {

Message warning_message(const Diagnostic& warning);

/// For use in a `catch`: throws the exception in hand again, as an Error if it is the engine's.
[[noreturn]] void rethrow_as_error();

}  // namespace episweep
