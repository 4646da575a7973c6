// Between TOML text and Node.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "engine/study/node.hpp"

namespace episweep {

/// Parses `text`, which is the source's own or starts like it. Throws InputError.
Node read_toml(const std::shared_ptr<const Source>& source, std::string_view text);

/// Equal trees give equal text, which reads back as the same tree.
std::string write_toml(const Node& root);

}  // namespace episweep
