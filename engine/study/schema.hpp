// The tables of a study that have fixed keys. The top level is the table "".
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace episweep {

const std::vector<std::string>& keys_of(std::string_view table);
bool is_key_of(std::string_view table, std::string_view key);
/// Where a key that was put in the wrong place belongs, below the top level.
std::optional<std::string> table_with_key(std::string_view key);

}  // namespace episweep
