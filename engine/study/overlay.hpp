// Changes to a document: those of a study that extends it, and those of `--set`.
#pragma once

#include <memory>

#include "engine/study/node.hpp"

namespace episweep {

/// Tables merge key by key, and `key = false` removes a key. Any other value replaces the old one
/// in its position, as does a table in braces below the top level. Throws InputError.
void overlay(Node& root, Node changes);

/// What messages call the source of a setting.
inline constexpr const char* setting_source = "--set";

/// `argument` is `KEY=VALUE`. Throws InputError.
void apply_setting(Node& root, const std::shared_ptr<const Source>& argument);

}  // namespace episweep
