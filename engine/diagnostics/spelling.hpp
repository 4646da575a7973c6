// Hints for a name that is not known.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace episweep {

/// The known name that `name` is most likely a slip for, if any is close. Letter case, one slip
/// in three characters, and a Greek letter for its name (`β`, `beta`) count as close.
std::optional<std::string> nearest_name(std::string_view name,
                                        const std::vector<std::string>& known);

/// A cure: "did you mean `beta`?" if a name is close, else "the known ones are `a`, `b` and `c`".
std::string spelling_hint(std::string_view name, const std::vector<std::string>& known);

/// "`a`, `b` and `c`". A long list is cut short.
std::string quoted_list(const std::vector<std::string>& names);

}  // namespace episweep
