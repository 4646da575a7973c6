#pragma once

#include <string_view>

#include "engine/diagnostics/errors.hpp"

namespace episweep {

/// The TOML parser's `complaint` in the user's terms, with a cure.
InputError toml_error(const Place& place, std::string_view complaint);

}  // namespace episweep
